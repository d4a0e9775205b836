# The paper's full protocol. docs/config.md lists every key.

name: paper
# What to run: timed experiments from below, and untimed studies.
run: [entropy, coherence, rivals_entropy, rivals_coherence, printed_entropy, printed_coherence,
      barycenter, ensembles, large, asymmetry, wishart, real_data]
studies: [convergence, conditioning, theory, counterexamples, clipping]

seed: 2312
# hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart, or fixed_rank with `rank`.
ensemble: hilbert_schmidt

# For each solve. An experiment can set its own.
seconds: 60
memory_mb: 4000
threads: 1
chunk: 100

sdp: {solver: SCS, tolerance: 1e-8}

# What the target `check` compares with, and `update_reference` writes.
reference: results/reference/full
reference_figures: figures/reference

experiments:
  entropy: # The runtime figure, left: max-conditional entropy. Dimensions are per subsystem.
    problem: entropy
    dimensions: [2, 3, 4, 5, 6, 7]
    samples: 100
    solvers: [accelerated, fixed_point, lbfgs, sdp_direct, sdp]
    up_to: {sdp: 4} # Larger sizes are recorded as skipped.
  coherence: # The runtime figure, right: fidelity of coherence.
    problem: coherence
    dimensions: [4, 12, 20, 28, 36]
    samples: 100
    solvers: [accelerated, fixed_point, lbfgs, sdp_direct, sdp]
    up_to: {sdp: 12}
  rivals_entropy: # The slower rivals at the figure's largest sizes, on a few states.
    problem: entropy
    dimensions: [7]
    samples: 3
    solvers: [accelerated, mirror, sdp_direct, sdp, qics]
    seconds: 5
  rivals_coherence:
    problem: coherence
    dimensions: [36]
    samples: 3
    solvers: [accelerated, mirror, sdp_direct, sdp, qics]
    seconds: 5
  printed_entropy: # The paper's own SDP. Here it would take minutes, so it is cut off.
    problem: entropy
    dimensions: [7]
    samples: 3
    solvers: [accelerated, fixed_point, sdp_printed, qics_printed]
    seconds: 4
  printed_coherence:
    problem: coherence
    dimensions: [36]
    samples: 3
    solvers: [accelerated, fixed_point, sdp_printed, qics_printed]
    seconds: 4
  barycenter: # The paper's runtime table.
    problem: barycenter
    matrices: 3
    dimensions: [2, 4]
    samples: 20
    solvers: [accelerated, fixed_point, clipped, sdp_direct, sdp_printed, qics_printed, rgd, pgd]
    seconds: 35
  ensembles: # How that table's order depends on the distribution of the states.
    problem: barycenter
    ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart]
    dimensions: [4]
    samples: 5
    solvers: [accelerated, fixed_point, sdp_direct, rgd, pgd]
    seconds: 1
  large: # The paper's largest case.
    problem: entropy
    dimensions: [12]
    samples: 3
    solvers: [accelerated, fixed_point, lbfgs, sdp_direct]
  asymmetry: # Under permutations of 3, 4 and 5 qubits.
    problem: asymmetry
    dimensions: [8, 16, 32]
    samples: 10
    solvers: [accelerated, fixed_point, lbfgs, mirror, sdp_direct]
  wishart:
    problem: barycenter
    ensemble: wishart
    matrices: 100
    weights: equal
    dimensions: [64]
    samples: 3
    solvers: [accelerated, fixed_point, clipped, lbfgs, pot, pyriemann]
  real_data: # Class covariances of scikit-learn's data sets.
    problem: barycenter
    datasets: [digits, wine, breast_cancer]
    solvers: [accelerated, lbfgs, pot, pyriemann, pyriemann_regularised]
    seconds: 10
