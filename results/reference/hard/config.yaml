# The sweep hard 1a86a4
studies: []
name: hard
notice: ''
output: .
standalone: false
seed: 2312
ensemble: hilbert_schmidt
rank: 2
samples: 1
seconds: 10
memory_mb: 4000
threads: 1
chunk: 50
keep_states: true
reference: results/reference/hard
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
run: [low_rank, spectra, planted, planted_stack, thin_pair, twins, uniform, 
    dephased, orthogonal, large_order, physical, coherent, error_coherence, 
    error_barycenter, flat_entropy, flat_states, flat_stack, flat_blocks, 
    flat_block, large_entropy, large_states, large_stack, large_channel, 
    large_blocks, large_block]
experiments:
  low_rank:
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
    noise: 0.0001
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: fixed_rank
    rank: 6
    samples: 5
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct, qics]
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  spectra:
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
    ensemble: [graded, gaussian_kernel]
    samples: 3
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  planted:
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
    noise: 1e-06
    tolerances: []
    time_eigh: false
    problem: coherence
    ensemble: planted
    rank: 3
    samples: 5
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct, qics]
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  planted_stack:
    options: {}
    dimensions: [8]
    datasets: []
    files: []
    matrices: 5
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: 1e-06
    tolerances: []
    time_eigh: false
    problem: barycenter
    ensemble: planted
    rank: 4
    samples: 5
    solvers: [accelerated, seesaw, lbfgs, mirror, sdp_direct, qics, pot, 
        pyriemann, pyriemann_regularised]
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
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
    solvers: [accelerated, seesaw, lbfgs, pot, pyriemann]
    samples: 1
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  twins:
    options: {}
    dimensions: [4]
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
    samples: 5
    solvers: [accelerated, reimpell_werner, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  uniform:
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
    solvers: [accelerated, reimpell_werner, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  dephased:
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
    problem: channel
    ensemble: nearly_dephased
    samples: 5
    solvers: [accelerated, seesaw, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  orthogonal:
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
    solvers: [accelerated, seesaw, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_order:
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
    tolerances: []
    time_eigh: false
    problem: renyi
    ensemble: nearly_uniform
    alpha: 10000
    samples: 5
    solvers: [accelerated, seesaw]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  physical:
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
    noise: 0.01
    tolerances: []
    time_eigh: false
    problem: entropy
    ensemble: [thermal_chain, noisy_ghz]
    samples: 5
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  coherent:
    options: {}
    dimensions: [12]
    datasets: []
    files: []
    matrices: 8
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
    ensemble: coherent_states
    samples: 5
    solvers: [accelerated, reimpell_werner, sdp_direct, qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  error_coherence:
    options: {}
    dimensions: [16]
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
    tolerances: [0.01, 0.0001, 1e-07, 1e-10]
    time_eigh: false
    problem: coherence
    ensemble: graded
    samples: 3
    solvers: [accelerated, fixed_point, seesaw, lbfgs, mirror, sdp_direct, sdp, 
        qics]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  error_barycenter:
    options: {}
    dimensions: [8]
    datasets: []
    files: []
    matrices: 5
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 3
    first_call: false
    noise: 0.0001
    tolerances: [0.01, 0.0001, 1e-07, 1e-10]
    time_eigh: false
    problem: barycenter
    ensemble: wishart
    samples: 3
    solvers: [accelerated, fixed_point, clipped, rgd, pgd, seesaw, lbfgs, mirror,
      sdp_direct, qics, pot, pyriemann, ott]
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  flat_entropy:
    options: {}
    dimensions: [2x64]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: [1, 0.01, 0.0001, 1e-06, 1e-08]
    tolerances: []
    time_eigh: false
    problem: min_entropy
    ensemble: nearly_product
    solvers: [accelerated]
    samples: 3
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  flat_states:
    options: {}
    dimensions: [64, 64]
    datasets: []
    files: []
    matrices: [2, 3]
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: [1, 0.01, 0.0001, 1e-06, 1e-08]
    tolerances: []
    time_eigh: false
    problem: discrimination
    ensemble: near_twins
    solvers: [accelerated]
    samples: 3
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  flat_stack:
    options: {}
    dimensions: [100]
    datasets: []
    files: []
    matrices: 2
    weights: equal
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: [1, 0.01, 0.0001, 1e-06, 1e-08]
    tolerances: []
    time_eigh: false
    problem: barycenter
    ensemble: orthogonal_ranges
    solvers: [accelerated]
    samples: 3
    rank: 2
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  flat_blocks:
    options: {}
    dimensions: [145]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: [1, 0.01, 0.0001, 1e-06, 1e-08]
    tolerances: []
    time_eigh: false
    problem: asymmetry
    ensemble: three_blocks
    rank: 40
    solvers: [accelerated]
    samples: 3
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  flat_block:
    options: {}
    dimensions: [260]
    datasets: []
    files: []
    matrices: 3
    weights: random
    batch: 1
    factored: false
    up_to: {}
    repeats: 1
    first_call: false
    noise: [1, 0.01, 0.0001, 1e-06, 1e-08]
    tolerances: []
    time_eigh: false
    problem: asymmetry
    ensemble: one_large_block
    rank: 90
    solvers: [accelerated]
    samples: 3
    seconds: 10
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_entropy:
    options: {}
    dimensions: [2x64]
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
    ensemble: nearly_product
    solvers: [accelerated, reimpell_werner, sdp_direct, qics]
    samples: 1
    seconds: 5
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_states:
    options: {}
    dimensions: [64, 64]
    datasets: []
    files: []
    matrices: [2, 3]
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
    solvers: [accelerated, reimpell_werner, sdp_direct, qics]
    samples: 1
    seconds: 5
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_stack:
    options: {}
    dimensions: [100]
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
    problem: barycenter
    ensemble: orthogonal_ranges
    solvers: [accelerated, seesaw, sdp_direct, qics]
    samples: 1
    seconds: 5
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_channel:
    options: {}
    dimensions: [48]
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
    solvers: [accelerated, seesaw, sdp_direct, qics]
    samples: 1
    seconds: 5
    problem: channel
    ensemble: reachable
    rank: 2
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_blocks:
    options: {}
    dimensions: [145]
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
    ensemble: three_blocks
    rank: 40
    solvers: [accelerated, seesaw, sdp_direct, qics]
    samples: 1
    seconds: 5
    memory_mb: 4000
    threads: 1
    chunk: 50
  large_block:
    options: {}
    dimensions: [260]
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
    ensemble: one_large_block
    rank: 90
    solvers: [accelerated, seesaw, sdp_direct, qics]
    samples: 1
    seconds: 5
    memory_mb: 4000
    threads: 1
    chunk: 50
