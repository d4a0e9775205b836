# The sweep complete-edited 2001a6
studies: [convergence, conditioning, theory, counterexamples]
name: complete
notice: With 100 states of each size this takes hours. Stop it at any time, and 
  it resumes.
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
samples: 20
seconds: 60
memory_mb: 4000
threads: 1
chunk: 100
keep_states: true
reference: results/reference/complete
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
run: [entropy, coherence, barycenter, large, interior_entropy, 
    interior_coherence]
experiments:
  entropy:
    options: {}
    dimensions: [2, 3, 4, 5, 6, 7]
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
    figure: 1a
    problem: entropy
    samples: 100
    solvers: [accelerated, fixed_point, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  coherence:
    options: {}
    dimensions: [4, 12, 20, 28, 36]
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
    figure: 1b
    problem: coherence
    samples: 100
    solvers: [accelerated, fixed_point, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  barycenter:
    options: {}
    dimensions: [2, 4]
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
    table: barycenters
    problem: barycenter
    samples: 20
    solvers: [accelerated, fixed_point, sdp_printed, qics_printed, rgd, pgd]
    seconds: 300
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  large:
    options: {}
    dimensions: [12]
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
    table: large_case
    problem: entropy
    samples: 3
    solvers: [accelerated, fixed_point, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  interior_entropy:
    options: {}
    dimensions: [2, 3, 4, 5, 6, 7]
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
    figure: 1a
    problem: entropy
    solvers: [fixed_point, qics_printed]
    seconds: 1800
    memory_mb: 8000
    chunk: 10
    ensemble: hilbert_schmidt
    rank: 2
    samples: 20
    threads: 1
  interior_coherence:
    options: {}
    dimensions: [4, 12, 20, 28, 36]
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
    figure: 1b
    problem: coherence
    solvers: [fixed_point, qics_printed]
    seconds: 1800
    memory_mb: 8000
    chunk: 10
    ensemble: hilbert_schmidt
    rank: 2
    samples: 20
    threads: 1
