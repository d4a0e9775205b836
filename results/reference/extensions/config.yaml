# The sweep extensions 21bc1a
studies: []
name: extensions
notice: ''
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
samples: 1
seconds: 45
memory_mb: 4000
threads: 1
chunk: 100
keep_states: true
reference: results/reference/extensions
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
run: [channel, min_entropy, discrimination, renyi]
experiments:
  channel:
    options: {}
    dimensions: [9, 36]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {qics: 9}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: channel
    samples: 5
    solvers: [accelerated, seesaw, lbfgs, mirror, sdp_direct, qics]
    seconds: 20
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  min_entropy:
    options: {}
    dimensions: [3, 6]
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
    samples: 20
    solvers: [accelerated, reimpell_werner, sdp_direct, sdp, qics]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 45
    memory_mb: 4000
    threads: 1
    chunk: 100
  discrimination:
    options: {}
    dimensions: [12, 36]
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
    problem: discrimination
    samples: 10
    solvers: [accelerated, reimpell_werner, sdp_direct, sdp, qics]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 45
    memory_mb: 4000
    threads: 1
    chunk: 100
  renyi:
    options: {}
    dimensions: [3, 6]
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
    problem: renyi
    alpha: [0.75, 1.5]
    samples: 5
    solvers: [accelerated, seesaw, qics, toqito]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 45
    memory_mb: 4000
    threads: 1
    chunk: 100
