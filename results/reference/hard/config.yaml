# The sweep hard 550f40
studies: []
name: hard
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
seconds: 10
memory_mb: 4000
threads: 1
chunk: 50
reference: results/reference/hard
reference_figures: figures/reference/hard
sdp:
  solver: SCS
  tolerance: 1.0e-08
  options: {}
custom_solvers: {}
convergence: {dimension: 4, matrices: 3, steps: 10000}
conditioning: {dimension: 24, samples: 15}
theory: {samples: 60}
counterexamples: {starts: 50, moves: 300}
run: [low_rank, spectra, planted, planted_stack, thin_pair, twins, uniform, dephased,
  orthogonal, large_order, physical, coherent, error_coherence, error_barycenter]
experiments:
  low_rank:
    dimensions: [24]
    datasets: []
    files: []
    samples: 5
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: fixed_rank
    rank: 6
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct, qics]
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  spectra:
    dimensions: [24]
    datasets: []
    files: []
    samples: 3
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 1.0e-12
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: [graded, gaussian_kernel]
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  planted:
    dimensions: [6]
    datasets: []
    files: []
    samples: 5
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 1.0e-06
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: planted
    rank: 3
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct, qics]
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  planted_stack:
    dimensions: [8]
    datasets: []
    files: []
    samples: 5
    matrices: 5
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 1.0e-06
    tolerances: []
    time_eigh: false
    problem: barycenter
    ensemble: planted
    rank: 4
    solvers: [accelerated, lbfgs, mirror, sdp_direct, qics, pot, pyriemann, pyriemann_regularised]
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  thin_pair:
    dimensions: [512]
    datasets: []
    files: []
    samples: 1
    matrices: 2
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: barycenter
    ensemble: real_fixed_rank
    rank: 75
    solvers: [accelerated, lbfgs, pot, pyriemann]
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  twins:
    dimensions: [4]
    datasets: []
    files: []
    samples: 5
    matrices: 2
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: discrimination
    ensemble: near_twins
    solvers: [accelerated, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  uniform:
    dimensions: [4]
    datasets: []
    files: []
    samples: 5
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: min_entropy
    ensemble: nearly_uniform
    solvers: [accelerated, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  dephased:
    dimensions: [2]
    datasets: []
    files: []
    samples: 5
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: channel
    ensemble: nearly_dephased
    solvers: [accelerated, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  orthogonal:
    dimensions: [4]
    datasets: []
    files: []
    samples: 5
    matrices: 4
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: barycenter
    ensemble: nearly_orthogonal
    solvers: [accelerated, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_order:
    dimensions: [3]
    datasets: []
    files: []
    samples: 5
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: renyi
    ensemble: nearly_uniform
    alpha: 10000
    solvers: [accelerated]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  physical:
    dimensions: [4]
    datasets: []
    files: []
    samples: 5
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.01
    tolerances: []
    time_eigh: false
    problem: entropy
    ensemble: [thermal_chain, noisy_ghz]
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  coherent:
    dimensions: [12]
    datasets: []
    files: []
    samples: 5
    matrices: 8
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: discrimination
    ensemble: coherent_states
    solvers: [accelerated, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  error_coherence:
    dimensions: [16]
    datasets: []
    files: []
    samples: 3
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 3
    first_call: false
    noise: 0.0001
    tolerances: [0.01, 0.0001, 1.0e-07, 1.0e-10]
    time_eigh: false
    problem: coherence
    ensemble: graded
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct, sdp, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  error_barycenter:
    dimensions: [8]
    datasets: []
    files: []
    samples: 3
    matrices: 5
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 3
    first_call: false
    noise: 0.0001
    tolerances: [0.01, 0.0001, 1.0e-07, 1.0e-10]
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, fixed_point, clipped, rgd, pgd, lbfgs, mirror, sdp_direct,
      qics, pot, pyriemann, ott]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
