# The sweep rivals 10b288
studies: [counterexamples, clipping]
name: rivals
notice: ''
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
samples: 1
seconds: 60
memory_mb: 4000
threads: 1
chunk: 100
keep_states: true
reference: results/reference/rivals
reference_figures: figures/reference/rivals
sdp:
  solver: SCS
  tolerance: 1.0e-08
  options: {}
custom_solvers: {}
style:
  baseline: accelerated
  stylesheet: ''
  formats: [png, pdf]
  stamp: true
  solvers: {}
convergence: {dimension: 4, matrices: 3, steps: 10000}
conditioning: {dimension: 24, samples: 15}
theory: {samples: 60}
counterexamples: {starts: 50, moves: 300}
experiments:
  rivals_entropy:
    options: {}
    dimensions: [2, 7]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {qics: 2}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: entropy
    samples: 20
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct, sdp, qics]
    seconds: 60
    figure: 1a
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  rivals_coherence:
    options: {}
    dimensions: [4, 36]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {qics: 4}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    samples: 20
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct, sdp, qics]
    seconds: 60
    figure: 1b
    ensemble: hilbert_schmidt
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  rivals_large:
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
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  rivals_barycenter:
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
    problem: barycenter
    samples: 20
    solvers: [accelerated, fixed_point, clipped, lbfgs, sdp_direct, sdp, qics]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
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
    problem: barycenter
    ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart]
    samples: 5
    solvers: [accelerated, fixed_point, sdp_direct, rgd, pgd]
    seconds: 1
    table: ensembles
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
  asymmetry:
    options: {}
    dimensions: [8, 16, 32]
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
    samples: 10
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  wishart:
    options: {}
    dimensions: [64]
    datasets: []
    files: []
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
    samples: 3
    solvers: [accelerated, fixed_point, clipped, lbfgs, pot, pyriemann]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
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
    solvers: [accelerated, lbfgs, pot, pyriemann, pyriemann_regularised]
    seconds: 5
    ensemble: hilbert_schmidt
    rank: 2
    samples: 1
    memory_mb: 4000
    threads: 1
    chunk: 100
  tensors:
    options: {}
    dimensions: [3]
    datasets: []
    files: []
    matrices: 100000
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
    solvers: [accelerated, clipped, pyriemann]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  covers:
    options: {}
    dimensions: [6]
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
    solvers: [accelerated, sdp_direct, sdp, qics]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  states:
    options: {}
    dimensions: [36]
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
    samples: 5
    solvers: [accelerated, sdp_direct]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  pairs:
    options: {}
    dimensions: [2, 128, 512, 2048]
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
    figure: scaling
    problem: fidelity
    ensemble: wishart
    samples: 2
    solvers: [accelerated, formula]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  all_pairs:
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
    ensemble: wishart
    solvers: [accelerated, formula]
    rank: 2
    samples: 1
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
run: [rivals_entropy, rivals_coherence, rivals_large, rivals_barycenter, ensembles,
  asymmetry, wishart, real_data, tensors, covers, states, pairs, all_pairs]
