studies: [convergence, conditioning, theory, counterexamples]
seed: 2312
ensemble: hilbert_schmidt
rank: 2
seconds: 60
memory_mb: 4000
threads: 1
chunk: 50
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
run: [entropy, coherence, printed_entropy, printed_coherence, barycenter, ensembles,
  large, asymmetry, wishart, real_data]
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
    up_to: {sdp_printed: 3}
    repeats: 1
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, sdp, sdp_printed]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  coherence:
    dimensions: [4, 12, 20, 28, 36]
    datasets: []
    files: []
    samples: 100
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {sdp_printed: 4}
    repeats: 1
    time_eigh: false
    problem: coherence
    solvers: [accelerated, fixed_point, sdp, sdp_printed]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  printed_entropy:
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
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, sdp_printed]
    seconds: 10
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  printed_coherence:
    dimensions: [12]
    datasets: []
    files: []
    samples: 10
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    time_eigh: false
    problem: coherence
    solvers: [accelerated, fixed_point, sdp_printed]
    seconds: 10
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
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
    time_eigh: false
    problem: barycenter
    solvers: [accelerated, fixed_point, sdp, sdp_printed, rgd, pgd]
    seconds: 4
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  ensembles:
    dimensions: [4]
    datasets: []
    files: []
    samples: 7
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    time_eigh: false
    problem: barycenter
    ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart]
    solvers: [accelerated, fixed_point, sdp, rgd, pgd]
    seconds: 1
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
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
    time_eigh: false
    problem: entropy
    solvers: [accelerated, fixed_point, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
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
    time_eigh: false
    problem: asymmetry
    solvers: [accelerated, fixed_point, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  wishart:
    dimensions: [64]
    datasets: []
    files: []
    samples: 5
    matrices: 100
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, fixed_point, pot, pyriemann]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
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
    time_eigh: false
    problem: barycenter
    solvers: [accelerated, pot, pyriemann]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
