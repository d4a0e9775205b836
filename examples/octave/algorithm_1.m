% Algorithm 1 of arXiv:2312.14615 for the fidelity of coherence, as a solver for the suite.
% Run as: octave-cli algorithm_1.m INSTANCES.mat FOLDER

words = argv();
instances = load(words{1});

for k = 1:size(instances.data, 1)
  R = squeeze(instances.data(k, :, :));
  started = tic();

  s = real(diag(sqrtm(R))) .^ 2;  % The diagonal of S.
  for iterations = 1:1000
    root = sqrt(s);
    previous = s;
    s = real(diag(sqrtm(root .* R .* root'))) .^ 2 ./ s;
    if norm(s - previous) < 1e-8
      break
    end
  end

  seconds = toc(started);
  matrix = diag(s);
  save('-v7', fullfile(words{2}, sprintf('%d.mat', k)), 'matrix', 'iterations', 'seconds');
end
