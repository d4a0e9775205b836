# The sweep rivals 779b0d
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
run: [rivals_entropy, rivals_coherence, rivals_large, rivals_barycenter, 
    ensembles, asymmetry, wishart, real_data, tensors, covers, states, pairs, 
    all_pairs, channel, renyi, gates, singular, thin_pair, flat_stack, 
    flat_entropy, flat_states]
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
    figure: 1a
    problem: entropy
    samples: 20
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct, sdp, 
        qics]
    seconds: 60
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
    figure: 1b
    problem: coherence
    samples: 20
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct, sdp, 
        qics]
    seconds: 60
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
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct]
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
    solvers: [accelerated, fixed_point, clipped, seesaw, lbfgs, sdp_direct, sdp, 
        qics]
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
    table: ensembles
    problem: barycenter
    ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, 
        wishart]
    samples: 5
    solvers: [accelerated, fixed_point, sdp_direct, rgd, pgd]
    seconds: 1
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
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct]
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
    solvers: [accelerated, fixed_point, clipped, seesaw, lbfgs, pot, pyriemann]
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
    solvers: [accelerated, seesaw, lbfgs, pot, pyriemann, pyriemann_regularised]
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
    solvers: [accelerated, clipped, seesaw, pyriemann]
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
    solvers: [accelerated, reimpell_werner, sdp_direct, sdp, qics]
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
    solvers: [accelerated, reimpell_werner, sdp_direct]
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
  channel:
    options: {}
    dimensions: [9, 36]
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
    problem: channel
    samples: 5
    solvers: [accelerated, seesaw, lbfgs]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  renyi:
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
    problem: renyi
    alpha: [0.75, 1.5]
    samples: 10
    solvers: [accelerated, seesaw]
    ensemble: hilbert_schmidt
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  gates:
    options: {}
    dimensions: [2, 4]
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
    ensemble: [random_channels, gate, damping]
    samples: 5
    solvers: [accelerated, seesaw, sdp_direct]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  singular:
    options: {}
    dimensions: [24]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 1e-12
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: [fixed_rank, graded]
    rank: 6
    samples: 5
    solvers: [accelerated, seesaw, lbfgs]
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  thin_pair:
    options: {}
    dimensions: [512]
    datasets: []
    files: []
    matrices: 2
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
    ensemble: real_fixed_rank
    rank: 75
    solvers: [accelerated, seesaw, lbfgs]
    samples: 1
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  flat_stack:
    options: {}
    dimensions: [4]
    datasets: []
    files: []
    matrices: 4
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
    ensemble: nearly_orthogonal
    samples: 5
    solvers: [accelerated, seesaw, lbfgs]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  flat_entropy:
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
    problem: min_entropy
    ensemble: nearly_uniform
    samples: 5
    solvers: [accelerated, reimpell_werner, sdp_direct]
    rank: 2
    seconds: 60
    memory_mb: 4000
    threads: 1
    chunk: 100
  flat_states:
    options: {}
    dimensions: [4, 64]
    datasets: []
    files: []
    matrices: 2
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: discrimination
    ensemble: near_twins
    samples: 3
    seconds: 5
    solvers: [accelerated, reimpell_werner, sdp_direct]
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 100
