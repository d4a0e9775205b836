studies: [theory, conditioning, counterexamples]
seed: 2312
ensemble: hilbert_schmidt
rank: 2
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
custom_solvers: {mirror: 'my_solver:solve'}
convergence: {dimension: 4, matrices: 3, steps: 10000}
conditioning: {dimension: 8, samples: 2}
theory: {samples: 3}
counterexamples: {starts: 20, moves: 100}
run: [entropy, coherence, barycenter]
experiments:
  entropy:
    dimensions: [2, 3]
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
  coherence:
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
    problem: coherence
    solvers: [accelerated, fixed_point, mirror]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  barycenter:
    dimensions: [2]
    datasets: []
    files: []
    samples: 2
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    solvers: [accelerated, fixed_point, sdp, rgd, pgd, pot]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
