# The sweep paper 12fd90
studies: [convergence, conditioning, theory, counterexamples, clipping]
name: paper
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
seconds: 60
memory_mb: 4000
threads: 1
chunk: 100
reference: results/reference/full
reference_figures: figures/reference
sdp:
  solver: SCS
  tolerance: 1.0e-08
  options: {}
custom_solvers: {}
convergence: {dimension: 4, matrices: 3, steps: 10000}
conditioning: {dimension: 24, samples: 15}
theory: {samples: 60}
counterexamples: {starts: 50, moves: 300}
run: [entropy, coherence, rivals_entropy, rivals_coherence, printed_entropy, printed_coherence,
  barycenter, ensembles, large, asymmetry, wishart, real_data]
experiments:
  entropy:
    dimensions: [2, 3, 4, 5, 6, 7]
    datasets: []
    files: []
    samples: 100
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {sdp: 4}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, lbfgs, sdp_direct, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  coherence:
    dimensions: [4, 12, 20, 28, 36]
    datasets: []
    files: []
    samples: 100
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {sdp: 12}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    solvers: [accelerated, fixed_point, lbfgs, sdp_direct, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  rivals_entropy:
    dimensions: [7]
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
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: entropy
    solvers: [accelerated, mirror, sdp_direct, sdp, qics]
    seconds: 5
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  rivals_coherence:
    dimensions: [36]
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
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    solvers: [accelerated, mirror, sdp_direct, sdp, qics]
    seconds: 5
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  printed_entropy:
    dimensions: [7]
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
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, sdp_printed, qics_printed]
    seconds: 4
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  printed_coherence:
    dimensions: [36]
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
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    solvers: [accelerated, fixed_point, sdp_printed, qics_printed]
    seconds: 4
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  barycenter:
    dimensions: [2, 4]
    datasets: []
    files: []
    samples: 20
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
    problem: barycenter
    solvers: [accelerated, fixed_point, clipped, sdp_direct, sdp_printed, qics_printed,
      rgd, pgd]
    seconds: 35
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  ensembles:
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
    problem: barycenter
    ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart]
    solvers: [accelerated, fixed_point, sdp_direct, rgd, pgd]
    seconds: 1
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  large:
    dimensions: [12]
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
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, lbfgs, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  asymmetry:
    dimensions: [8, 16, 32]
    datasets: []
    files: []
    samples: 10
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
    problem: asymmetry
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  wishart:
    dimensions: [64]
    datasets: []
    files: []
    samples: 3
    matrices: 100
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, fixed_point, clipped, lbfgs, pot, pyriemann]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  real_data:
    dimensions: []
    datasets: [digits, wine, breast_cancer]
    files: []
    samples: 1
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
    problem: barycenter
    solvers: [accelerated, lbfgs, pot, pyriemann, pyriemann_regularised]
    seconds: 10
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
