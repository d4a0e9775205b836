# The sweep quick 5f16c0
studies: [convergence, conditioning, theory, counterexamples, clipping]
name: quick
notice: ''
output: .check
standalone: true
seed: 2312
ensemble: hilbert_schmidt
rank: 2
samples: 1
seconds: 60
memory_mb: 4000
threads: 1
chunk: 50
keep_states: true
reference: results/reference/quick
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
convergence: {dimension: 4, matrices: 3, steps: 2000}
conditioning: {dimension: 16, samples: 5}
theory: {samples: 9}
counterexamples: {starts: 40, moves: 300}
run: [entropy, coherence, singular, barycenter, ensembles, large, asymmetry, 
    wishart, real_data, tolerances, recovery]
experiments:
  entropy:
    options: {}
    dimensions: [2, 3]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {sdp: 3, sdp_printed: 2}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    figure: 1a
    problem: entropy
    samples: 5
    solvers: [accelerated, fixed_point, sdp_direct, sdp, sdp_printed]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  coherence:
    options: {}
    dimensions: [4, 12]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {sdp: 12, sdp_printed: 4}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    figure: 1b
    problem: coherence
    samples: 5
    solvers: [accelerated, fixed_point, sdp_direct, sdp, sdp_printed]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  singular:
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
    problem: coherence
    ensemble: fixed_rank
    rank: 4
    samples: 20
    solvers: [accelerated]
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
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
    ensemble: uniform_spectrum
    samples: 3
    solvers: [accelerated, fixed_point, sdp, rgd, pgd]
    seconds: 2
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  ensembles:
    options: {}
    dimensions: [4]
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
    table: ensembles
    problem: barycenter
    ensemble: [hilbert_schmidt, wishart]
    samples: 2
    solvers: [accelerated, fixed_point, sdp, rgd, pgd]
    seconds: 0.5
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  large:
    options:
      sdp_direct: {scale: 0.003, acceleration_interval: 1}
    dimensions: [8]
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
    samples: 1
    solvers: [accelerated, fixed_point, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  asymmetry:
    options: {}
    dimensions: [8]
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
    problem: asymmetry
    samples: 3
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  wishart:
    options: {}
    dimensions: [32]
    datasets: []
    files: []
    matrices: 10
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
    samples: 2
    solvers: [accelerated, fixed_point, clipped, pot, pyriemann]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  real_data:
    options: {}
    dimensions: []
    datasets: [digits, wine, breast_cancer]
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
    solvers: [accelerated, pot, pyriemann]
    seconds: 60
    ensemble: hilbert_schmidt
    rank: 2
    samples: 1
    memory_mb: 4000
    threads: 1
    chunk: 50
  tolerances:
    options: {}
    dimensions: [8]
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
    tolerances: [0.001, 1e-08]
    time_eigh: false
    problem: coherence
    samples: 3
    solvers: [accelerated, fixed_point, lbfgs]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
  recovery:
    options: {}
    dimensions: [8]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.1
    tolerances: []
    time_eigh: false
    problem: recovery
    samples: 3
    solvers: [accelerated, reimpell_werner]
    ensemble: random_code
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 50
