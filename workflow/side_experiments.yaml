# A config can name these in `run` without defining them. Stored configs rely on it, so they stay
# as they are.
rivals_entropy:
  problem: entropy
  dimensions: [7]
  samples: 3
  solvers: [accelerated, mirror, sdp_direct, sdp, qics]
  seconds: 5
rivals_coherence:
  problem: coherence
  dimensions: [36]
  samples: 3
  solvers: [accelerated, mirror, sdp_direct, sdp, qics]
  seconds: 5
printed_entropy:
  problem: entropy
  dimensions: [7]
  samples: 3
  solvers: [accelerated, fixed_point, sdp_printed, qics_printed]
  seconds: 4
printed_coherence:
  problem: coherence
  dimensions: [36]
  samples: 3
  solvers: [accelerated, fixed_point, sdp_printed, qics_printed]
  seconds: 4
ensembles:
  problem: barycenter
  ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart]
  dimensions: [4]
  samples: 5
  solvers: [accelerated, fixed_point, sdp_direct, rgd, pgd]
  seconds: 1
asymmetry:
  problem: asymmetry
  dimensions: [8, 16, 32]
  samples: 10
  solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct]
wishart:
  problem: barycenter
  ensemble: wishart
  matrices: 100
  weights: equal
  dimensions: [64]
  samples: 3
  solvers: [accelerated, fixed_point, clipped, lbfgs, pot, pyriemann]
real_data:
  problem: barycenter
  datasets: [digits, wine, breast_cancer]
  solvers: [accelerated, lbfgs, pot, pyriemann, pyriemann_regularised]
  seconds: 10
