# The smooth entropies against SDPs, and beside the unsmoothed entropies of states of the same size.
name: smooth
run: [smooth_max, smooth_min, plain_max, plain_min, textbook, copies_max, copies_min, keys]
studies: []
seconds: 20
reference: results/reference/smooth

experiments:
  smooth_max: &smooth
    problem: smooth_entropy
    epsilon: 0.01
    dimensions: [4, 5, 6, 7]
    samples: 4
    solvers: [accelerated, sdp_direct, qics]
    up_to: {qics: 6}
  smooth_min: {<<: *smooth, problem: smooth_min_entropy}
  plain_max: &plain
    problem: entropy
    dimensions: [4, 5, 6, 7]
    samples: 4
    solvers: [accelerated]
  plain_min: {<<: *plain, problem: min_entropy}
  textbook:
    problem: smooth_min_entropy
    epsilon: [0.01, 0.1]
    dimensions: [2, 3]
    samples: 2
    seconds: 3
    solvers: [accelerated, sdp, sdp_direct]
  copies_max: &copies # Four copies of a state of two qubits.
    problem: smooth_entropy
    ensemble: copies
    epsilon: 0.01
    dimensions: [16]
    samples: 1
    seconds: 120
    solvers: [accelerated]
  copies_min: {<<: *copies, problem: smooth_min_entropy}
  keys: # No SDP can state so small an ε.
    problem: smooth_min_entropy
    ensemble: leaky_key
    noise: 1.0e-5
    epsilon: [1.0e-3, 1.0e-10]
    dimensions: [6x8, 12x16]
    samples: 3
    solvers: [accelerated]
