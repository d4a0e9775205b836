# The sweep scaling f9f29e
studies: []
name: scaling
notice: ''
output: .
standalone: false
seed: 2312
ensemble: wishart
rank: 2
samples: 1
seconds: 30
memory_mb: 4000
threads: 2
chunk: 50
keep_states: false
reference: results/reference/scaling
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
run: [stacks, first_calls, small_stack, by_dimension, by_count, batch, full_rank,
  factor_coherence, factor_entropy, fidelity, distance, pairwise, 
    singular_fidelity, singular_distance]
experiments:
  stacks:
    options: {}
    dimensions: [3, 8, 16, 64, 256]
    datasets: []
    files: []
    matrices: [100000, 10000, 1000, 100, 10]
    weights: equal
    batch: 1
    factored: false
    up_to: {ott: 64}
    repeats: 2
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: barycenter
    solvers: [accelerated, seesaw, clipped, lbfgs, pyriemann, ott]
    seconds: 60
    samples: 3
    ensemble: wishart
    rank: 2
    memory_mb: 4000
    threads: 2
    chunk: 50
  first_calls:
    options: {}
    dimensions: [3, 8, 16, 64]
    datasets: []
    files: []
    matrices: [100000, 10000, 1000, 100]
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: true
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: barycenter
    solvers: [accelerated, pyriemann]
    samples: 4
    ensemble: wishart
    rank: 2
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  small_stack:
    options: {}
    dimensions: [4]
    datasets: []
    files: []
    matrices: 3
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 10
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: barycenter
    solvers: [accelerated, pot, pyriemann, ott]
    samples: 20
    threads: 1
    ensemble: wishart
    rank: 2
    seconds: 30
    memory_mb: 4000
    chunk: 50
  by_dimension:
    options: {}
    dimensions: [2, 8, 32, 128]
    datasets: []
    files: []
    matrices: 10
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 2
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    figure: scaling
    problem: barycenter
    solvers: [accelerated, lbfgs, pot, pyriemann, ott]
    ensemble: wishart
    rank: 2
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  by_count:
    options: {}
    dimensions: [3, 3, 3, 3]
    datasets: []
    files: []
    matrices: [10, 1000, 100000, 1000000]
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 2
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    figure: scaling
    problem: barycenter
    solvers: [accelerated, pot, pyriemann]
    seconds: 60
    ensemble: wishart
    rank: 2
    samples: 1
    memory_mb: 4000
    threads: 2
    chunk: 50
  batch:
    options: {}
    dimensions: [4]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 10000
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: hilbert_schmidt
    solvers: [accelerated, fixed_point]
    rank: 2
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  full_rank:
    options: {}
    dimensions: [32]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 2
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: true
    problem: entropy
    ensemble: hilbert_schmidt
    solvers: [accelerated]
    rank: 2
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  factor_coherence:
    options: {}
    dimensions: [16384]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: true
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: fixed_rank
    rank: 16
    solvers: [accelerated]
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  factor_entropy:
    options: {}
    dimensions: [128]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: true
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: entropy
    ensemble: fixed_rank
    rank: 16
    solvers: [accelerated]
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  fidelity:
    options: {}
    dimensions: [2, 16, 128, 512, 2048]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {qutip: 512, qiskit: 512}
    repeats: 5
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    figure: scaling
    problem: fidelity
    solvers: [accelerated, formula, qutip, qiskit]
    ensemble: wishart
    rank: 2
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  distance:
    options: {}
    dimensions: [2, 16, 128, 512, 2048]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {pot: 128, qutip: 512}
    repeats: 5
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: distance
    solvers: [accelerated, formula, pot, qutip]
    ensemble: wishart
    rank: 2
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  pairwise:
    options: {}
    dimensions: [3, 8, 28]
    datasets: []
    files: []
    matrices: [500, 200, 80]
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 3
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: pairwise
    solvers: [accelerated, formula, pot, pyriemann]
    ensemble: wishart
    rank: 2
    samples: 1
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  singular_fidelity:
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
    problem: fidelity
    ensemble: fixed_rank
    rank: 4
    samples: 10
    solvers: [accelerated, formula, qutip, qiskit]
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
  singular_distance:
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
    problem: distance
    ensemble: real_fixed_rank
    rank: 4
    samples: 10
    solvers: [accelerated, formula, pot, pyriemann, qutip]
    seconds: 30
    memory_mb: 4000
    threads: 2
    chunk: 50
