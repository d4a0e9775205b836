studies: []
seed: 2312
ensemble: hilbert_schmidt
rank: 2
seconds: 60
memory_mb: 4000
threads: 2
chunk: 50
reference: results/reference/scaling
reference_figures: figures/reference/scaling
sdp:
  solver: SCS
  tolerance: 1.0e-08
  options: {}
custom_solvers: {}
convergence: {dimension: 4, matrices: 3, steps: 10000}
conditioning: {dimension: 24, samples: 15}
theory: {samples: 60}
counterexamples: {starts: 50, moves: 300}
run: [scaling, scaling_small, scaling_dimension, scaling_count, scaling_entropy, scaling_large,
  scaling_batch, scaling_full_rank, scaling_factor_coherence, scaling_factor_entropy]
experiments:
  scaling:
    dimensions: [3, 8, 16, 64, 256]
    datasets: []
    files: []
    samples: 4
    matrices: [100000, 10000, 1000, 100, 10]
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 5
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, pyriemann]
    chunk: 1
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 2
  scaling_small:
    dimensions: [4]
    datasets: []
    files: []
    samples: 20
    matrices: 3
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 30
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, pot, pyriemann]
    chunk: 5
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 2
  scaling_dimension:
    dimensions: [2, 4, 8, 16, 32, 64, 128]
    datasets: []
    files: []
    samples: 1
    matrices: 10
    weights: equal
    batch: 1
    factored: false
    up_to: {sdp: 32}
    repeats: 5
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, pot, pyriemann, sdp]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 2
    chunk: 50
  scaling_count:
    dimensions: [3, 3, 3, 3, 3, 3]
    datasets: []
    files: []
    samples: 1
    matrices: [10, 100, 1000, 10000, 100000, 1000000]
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 3
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, pot, pyriemann, sdp]
    seconds: 12
    rank: 2
    memory_mb: 4000
    threads: 2
    chunk: 50
  scaling_entropy:
    dimensions: [2, 3, 5, 7]
    datasets: []
    files: []
    samples: 6
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {qics: 5}
    repeats: 3
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, sdp, qics, toqito]
    chunk: 3
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 2
  scaling_large:
    dimensions: [12]
    datasets: []
    files: []
    samples: 2
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 2
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 2
    chunk: 50
  scaling_batch:
    dimensions: [4]
    datasets: []
    files: []
    samples: 1
    matrices: 3
    weights: random
    batch: 10000
    factored: false
    up_to: {}
    repeats: 2
    time_eigh: false
    problem: coherence
    solvers: [accelerated, fixed_point]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 2
    chunk: 50
  scaling_full_rank:
    dimensions: [32]
    datasets: []
    files: []
    samples: 1
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 3
    time_eigh: true
    problem: entropy
    solvers: [accelerated]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 2
    chunk: 50
  scaling_factor_coherence:
    dimensions: [16384]
    datasets: []
    files: []
    samples: 1
    matrices: 3
    weights: random
    batch: 1
    factored: true
    up_to: {}
    repeats: 1
    time_eigh: false
    problem: coherence
    ensemble: fixed_rank
    rank: 16
    solvers: [accelerated]
    seconds: 60
    memory_mb: 4000
    threads: 2
    chunk: 50
  scaling_factor_entropy:
    dimensions: [128]
    datasets: []
    files: []
    samples: 1
    matrices: 3
    weights: random
    batch: 1
    factored: true
    up_to: {}
    repeats: 1
    time_eigh: false
    problem: entropy
    ensemble: fixed_rank
    rank: 16
    solvers: [accelerated]
    seconds: 60
    memory_mb: 4000
    threads: 2
    chunk: 50
