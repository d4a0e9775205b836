name: every_ensemble
run: [coherence, entropy, min_entropy, renyi, asymmetry, blocks, barycenter, discrimination, channel,
      recovery, fidelity, distance, pairwise, batch, factored]
samples: 2
rank: 3
experiments:
  coherence: &small
    problem: coherence
    dimensions: [4]
    noise: 0.01
    solvers: [accelerated]
    ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, fixed_rank, wishart, features,
               graded, real_fixed_rank, nearly_uniform, gaussian_kernel, planted, thermal_chain, noisy_ghz]
  entropy: {<<: *small, problem: entropy, dimensions: [2, 2x3], ensemble: [bures, nearly_product]}
  min_entropy: {<<: *small, problem: min_entropy, dimensions: [2], ensemble: hilbert_schmidt}
  renyi: {<<: *small, problem: renyi, dimensions: [2], alpha: [1, 1.5], ensemble: hilbert_schmidt}
  asymmetry: {<<: *small, problem: asymmetry, ensemble: hilbert_schmidt}
  blocks: {<<: *small, problem: asymmetry, dimensions: [7], ensemble: [three_blocks, one_large_block]}
  barycenter: {<<: *small, problem: barycenter, datasets: [wine], ensemble: [wishart, fixed_rank, planted, orthogonal_ranges]}
  discrimination: {<<: *small, problem: discrimination, matrices: [2, 4], dimensions: [3, 3], ensemble: [near_twins, nearly_orthogonal, coherent_states]}
  channel: {<<: *small, problem: channel, matrices: 2, ensemble: [wishart, reachable, nearly_dephased]}
  recovery: {<<: *small, problem: recovery, dimensions: [8], rank: 2, noise: [0.1, 0.2], ensemble: [random_code, real_code, standard_code]}
  fidelity: {<<: *small, problem: fidelity, ensemble: hilbert_schmidt}
  distance: {<<: *small, problem: distance, ensemble: features, factored: true}
  pairwise: {<<: *small, problem: pairwise, matrices: 4, ensemble: wishart}
  batch: {<<: *small, batch: 3, ensemble: hilbert_schmidt}
  factored: {<<: *small, problem: entropy, factored: true, ensemble: fixed_rank}
