# The sweep smooth 4d99e2
studies: []
name: smooth
notice: ''
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
samples: 1
seconds: 20
memory_mb: 4000
threads: 1
chunk: 100
keep_states: true
reference: results/reference/smooth
reference_figures: ''
max_slowdown: null
extra: {}
custom_ensembles: {}
custom_problems: {}
sdp:
  solver: SCS
  tolerance: 1e-08
  options: {}
custom_solvers: {}
style:
  baseline: accelerated
  stylesheet: ''
  formats: [png, pdf]
  stamp: true
  titles: true
  counts: true
  width: null
  solvers: {}
convergence: {dimension: 4, matrices: 3, steps: 10000}
conditioning: {dimension: 24, samples: 15}
theory: {samples: 60}
counterexamples: {starts: 50, moves: 300}
run: [smooth_max, smooth_min, plain_max, plain_min, textbook, copies_max, 
    copies_min, keys]
experiments:
  smooth_max:
    options: {}
    dimensions: [4, 5, 6, 7]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {qics: 6}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: smooth_entropy
    epsilon: 0.01
    samples: 4
    solvers: [accelerated, sdp_direct, qics]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 20
    memory_mb: 4000
    threads: 1
    chunk: 100
  smooth_min:
    options: {}
    dimensions: [4, 5, 6, 7]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {qics: 6}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: smooth_min_entropy
    epsilon: 0.01
    samples: 4
    solvers: [accelerated, sdp_direct, qics]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 20
    memory_mb: 4000
    threads: 1
    chunk: 100
  plain_max:
    options: {}
    dimensions: [4, 5, 6, 7]
    datasets: []
    files: []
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
    samples: 4
    solvers: [accelerated]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 20
    memory_mb: 4000
    threads: 1
    chunk: 100
  plain_min:
    options: {}
    dimensions: [4, 5, 6, 7]
    datasets: []
    files: []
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
    samples: 4
    solvers: [accelerated]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 20
    memory_mb: 4000
    threads: 1
    chunk: 100
  textbook:
    options: {}
    dimensions: [2, 3]
    datasets: []
    files: []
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
    problem: smooth_min_entropy
    epsilon: [0.01, 0.1]
    samples: 2
    seconds: 3
    solvers: [accelerated, sdp, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  copies_max:
    options: {}
    dimensions: [16]
    datasets: []
    files: []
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
    problem: smooth_entropy
    ensemble: copies
    epsilon: 0.01
    samples: 1
    seconds: 120
    solvers: [accelerated]
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  copies_min:
    options: {}
    dimensions: [16]
    datasets: []
    files: []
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
    problem: smooth_min_entropy
    ensemble: copies
    epsilon: 0.01
    samples: 1
    seconds: 120
    solvers: [accelerated]
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  keys:
    options: {}
    dimensions: [6x8, 12x16]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 1e-05
    tolerances: []
    time_eigh: false
    problem: smooth_min_entropy
    ensemble: leaky_key
    epsilon: [0.001, 1e-10]
    samples: 3
    solvers: [accelerated]
    rank: 2
    seconds: 20
    memory_mb: 4000
    threads: 1
    chunk: 100
