# Time and memory against size, first calls, and distances. A solver may use two threads.
# ott, qiskit and qutip are skipped unless the extra `peers` is installed.
name: scaling
run: [stacks, first_calls, small_stack, by_dimension, by_count, batch, full_rank, factor_coherence,
      factor_entropy, fidelity, distance, pairwise, singular_fidelity, singular_distance]
studies: []
ensemble: wishart
seconds: 30
memory_mb: 4000
threads: 2
chunk: 50
keep_states: false # They would take a gigabyte or two.
reference: results/reference/scaling

experiments:
  stacks:
    problem: barycenter
    weights: equal
    matrices: [100000, 10000, 1000, 100, 10]
    dimensions: [3, 8, 16, 64, 256]
    solvers: [accelerated, seesaw, clipped, lbfgs, pyriemann, ott]
    up_to: {ott: 64}
    seconds: 60
    samples: 3
    repeats: 2
  first_calls: # Each sample is the first call of a new process.
    problem: barycenter
    weights: equal
    matrices: [100000, 10000, 1000, 100]
    dimensions: [3, 8, 16, 64]
    solvers: [accelerated, pyriemann]
    samples: 4
    first_call: true
  small_stack:
    problem: barycenter
    weights: equal
    matrices: 3
    dimensions: [4]
    solvers: [accelerated, pot, pyriemann, ott]
    samples: 20
    repeats: 10
    threads: 1
  by_dimension:
    figure: scaling
    problem: barycenter
    weights: equal
    matrices: 10
    dimensions: [2, 8, 32, 128]
    solvers: [accelerated, lbfgs, pot, pyriemann, ott]
    repeats: 2
  by_count:
    figure: scaling
    problem: barycenter
    weights: equal
    matrices: [10, 1000, 100000, 1000000]
    dimensions: [3, 3, 3, 3]
    solvers: [accelerated, pot, pyriemann]
    seconds: 60
    repeats: 2
  batch:
    problem: coherence
    ensemble: hilbert_schmidt
    dimensions: [4]
    batch: 10000
    solvers: [accelerated, fixed_point]
  full_rank:
    problem: entropy
    ensemble: hilbert_schmidt
    dimensions: [32]
    solvers: [accelerated]
    repeats: 2
    time_eigh: true
  factor_coherence:
    problem: coherence
    ensemble: fixed_rank
    rank: 16
    factored: true
    dimensions: [16384]
    solvers: [accelerated]
  factor_entropy:
    problem: entropy
    ensemble: fixed_rank
    rank: 16
    factored: true
    dimensions: [128]
    solvers: [accelerated]
  fidelity:
    figure: scaling
    problem: fidelity
    dimensions: [2, 16, 128, 512, 2048]
    solvers: [accelerated, formula, qutip, qiskit]
    up_to: {qutip: 512, qiskit: 512}
    repeats: 5
  distance:
    problem: distance
    dimensions: [2, 16, 128, 512, 2048]
    solvers: [accelerated, formula, pot, qutip]
    up_to: {pot: 128, qutip: 512}
    repeats: 5
  pairwise:
    problem: pairwise
    matrices: [500, 200, 80]
    dimensions: [3, 8, 28]
    solvers: [accelerated, formula, pot, pyriemann]
    repeats: 3
  singular_fidelity:
    problem: fidelity
    ensemble: fixed_rank
    rank: 4
    dimensions: [16]
    samples: 10
    solvers: [accelerated, formula, qutip, qiskit]
  singular_distance:
    problem: distance
    ensemble: real_fixed_rank
    rank: 4
    dimensions: [16]
    samples: 10
    solvers: [accelerated, formula, pot, pyriemann, qutip]
