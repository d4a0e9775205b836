# Time and memory against size, and the library's targets. Every solver may use two threads.
run: [scaling, scaling_small, scaling_dimension, scaling_count, scaling_entropy, scaling_large,
      scaling_batch, scaling_full_rank, scaling_factor_coherence, scaling_factor_entropy]
studies: []
ensemble: hilbert_schmidt
seconds: 60
memory_mb: 4000
threads: 2
reference: results/reference/scaling
reference_figures: figures/reference/scaling

experiments:
  scaling:
    problem: barycenter
    ensemble: wishart
    weights: equal
    matrices: [100000, 10000, 1000, 100, 10]
    dimensions: [3, 8, 16, 64, 256]
    solvers: [accelerated, pyriemann]
    samples: 4
    repeats: 5
    chunk: 1 # Solvers then alternate, which evens out a machine's slow spells.
  scaling_small:
    problem: barycenter
    ensemble: wishart
    weights: equal
    matrices: 3
    dimensions: [4]
    solvers: [accelerated, pot, pyriemann]
    samples: 20
    repeats: 30
    chunk: 5
  scaling_dimension:
    problem: barycenter
    ensemble: wishart
    weights: equal
    matrices: 10
    dimensions: [2, 4, 8, 16, 32, 64, 128]
    solvers: [accelerated, pot, pyriemann, sdp]
    up_to: {sdp: 32}
    repeats: 5
  scaling_count:
    problem: barycenter
    ensemble: wishart
    weights: equal
    matrices: [10, 100, 1000, 10000, 100000, 1000000]
    dimensions: [3, 3, 3, 3, 3, 3]
    solvers: [accelerated, pot, pyriemann, sdp]
    seconds: 12
    repeats: 3
  scaling_entropy: # qics and toqito are skipped unless the extra `peers` is installed.
    problem: entropy
    dimensions: [2, 3, 5, 7]
    solvers: [accelerated, fixed_point, sdp, qics, toqito]
    up_to: {qics: 5}
    samples: 6
    repeats: 3
    chunk: 3
  scaling_large:
    problem: entropy
    dimensions: [12]
    solvers: [accelerated, fixed_point, sdp]
    samples: 2
    repeats: 2
  scaling_batch:
    problem: coherence
    dimensions: [4]
    batch: 10000
    solvers: [accelerated, fixed_point]
    repeats: 2
  scaling_full_rank:
    problem: entropy
    dimensions: [32]
    solvers: [accelerated]
    repeats: 3
    time_eigh: true
  scaling_factor_coherence:
    problem: coherence
    ensemble: fixed_rank
    rank: 16
    factored: true
    dimensions: [16384]
    solvers: [accelerated]
  scaling_factor_entropy:
    problem: entropy
    ensemble: fixed_rank
    rank: 16
    factored: true
    dimensions: [128]
    solvers: [accelerated]
