# The sweep stored 344717
studies: [theory]
name: stored
notice: ''
output: .
standalone: false
seed: 7
ensemble: hilbert_schmidt
rank: 2
samples: 1
seconds: 60
memory_mb: 4000
threads: 1
chunk: 50
reference: reference
reference_figures: ''
sdp:
  solver: SCS
  tolerance: 1.0e-08
  options: {}
custom_solvers: {mine: 'my_solver:solve'}
convergence: {dimension: 4, matrices: 3, steps: 10000}
conditioning: {dimension: 24, samples: 15}
theory: {samples: 3}
counterexamples: {starts: 50, moves: 300}
run: [entropy, mine, own_state, barycenter, loose]
experiments:
  entropy:
    options: {}
    dimensions: [2x3]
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
    samples: 3
    chunk: 2
    solvers: [accelerated, fixed_point]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
  mine:
    options: {}
    dimensions: [4]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {lbfgs: 3}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    samples: 2
    solvers: [accelerated, mine, sdp, lbfgs]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  own_state:
    options: {}
    dimensions: []
    datasets: []
    files: [rho.csv]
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
    solvers: [accelerated]
    ensemble: hilbert_schmidt
    rank: 2
    samples: 1
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  barycenter:
    options: {}
    dimensions: [2]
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
    problem: barycenter
    ensemble: wishart
    samples: 2
    solvers: [fixed_point, rgd, pgd]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  loose:
    options: {}
    dimensions: [3]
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
    tolerances: [0.001]
    time_eigh: false
    problem: coherence
    solvers: [fixed_point]
    ensemble: hilbert_schmidt
    rank: 2
    samples: 1
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
