# The sweep diamond 35ddb0
studies: []
name: diamond
notice: ''
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
samples: 1
seconds: 5
memory_mb: 4000
threads: 1
chunk: 100
keep_states: true
reference: results/reference/diamond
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
run: [one_qubit, two_qubits, three_qubits, four_qubits, five_qubits]
experiments:
  one_qubit:
    options: {}
    dimensions: [2]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 3
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: diamond
    ensemble: [random_channels, low_rank_channels, unitary, damping, gate, weak, 
        mixture]
    rank: 2
    samples: 5
    solvers: [accelerated, seesaw, sdp_direct, qics, qiskit, qutip, toqito]
    seconds: 5
    memory_mb: 4000
    threads: 1
    chunk: 100
  two_qubits:
    options: {}
    dimensions: [4]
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
    time_eigh: false
    problem: diamond
    ensemble: [random_channels, low_rank_channels, unitary, damping, gate, weak, 
        mixture]
    rank: 2
    samples: 3
    solvers: [accelerated, seesaw, sdp_direct, qics, qiskit, qutip, toqito]
    seconds: 5
    memory_mb: 4000
    threads: 1
    chunk: 100
  three_qubits:
    options: {}
    dimensions: [8]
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
    problem: diamond
    ensemble: [random_channels, low_rank_channels, unitary, damping, gate, weak, 
        mixture]
    rank: 2
    samples: 3
    solvers: [accelerated, seesaw, sdp_direct]
    seconds: 5
    memory_mb: 4000
    threads: 1
    chunk: 100
  four_qubits:
    options: {}
    dimensions: [16]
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
    problem: diamond
    ensemble: [random_channels, low_rank_channels, unitary, damping, gate, weak, 
        mixture]
    rank: 2
    samples: 3
    solvers: [accelerated]
    seconds: 5
    memory_mb: 4000
    threads: 1
    chunk: 100
  five_qubits:
    options: {}
    dimensions: [32]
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
    time_eigh: true
    problem: diamond
    ensemble: [random_channels, gate]
    rank: 2
    samples: 1
    solvers: [accelerated]
    seconds: 120
    memory_mb: 4000
    threads: 1
    chunk: 100
