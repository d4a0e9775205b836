# The paper's full protocol. docs/config.md lists every key.

# What to run: timed experiments from below, and untimed studies.
run: [entropy, coherence, printed_entropy, printed_coherence, barycenter, ensembles, large,
      asymmetry, wishart, real_data]
studies: [convergence, conditioning, theory, counterexamples]

seed: 2312
# hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart, or fixed_rank with `rank`.
ensemble: hilbert_schmidt

# For each solve. An experiment can set its own.
seconds: 60
memory_mb: 4000
threads: 1

sdp: {solver: SCS, tolerance: 1e-8}

# What the target `check` compares with, and `update_reference` writes.
reference: results/reference/full
reference_figures: figures/reference

experiments:
  entropy: # The runtime figure, left: max-conditional entropy. Dimensions are per subsystem.
    problem: entropy
    dimensions: [2, 3, 4, 5, 6, 7]
    samples: 100
    solvers: [accelerated, fixed_point, sdp, sdp_printed]
    up_to: {sdp_printed: 3} # Larger sizes are recorded as skipped.
  coherence: # The runtime figure, right: fidelity of coherence.
    problem: coherence
    dimensions: [4, 12, 20, 28, 36]
    samples: 100
    solvers: [accelerated, fixed_point, sdp, sdp_printed]
    up_to: {sdp_printed: 4}
  printed_entropy: # The printed SDP at larger sizes, on the few states that it can afford.
    problem: entropy
    dimensions: [4]
    samples: 5
    solvers: [accelerated, fixed_point, sdp_printed]
    seconds: 10
  printed_coherence:
    problem: coherence
    dimensions: [12]
    samples: 10
    solvers: [accelerated, fixed_point, sdp_printed]
    seconds: 10
  barycenter: # The paper's runtime table.
    problem: barycenter
    matrices: 3
    dimensions: [2, 4]
    samples: 20
    solvers: [accelerated, fixed_point, sdp, sdp_printed, rgd, pgd]
    seconds: 4
  ensembles: # How that table's order depends on the distribution of the states.
    problem: barycenter
    ensemble: [hilbert_schmidt, uniform_spectrum, squared_gaussian, bures, wishart]
    dimensions: [4]
    samples: 7
    solvers: [accelerated, fixed_point, sdp, rgd, pgd]
    seconds: 1
  large: # The paper's largest case.
    problem: entropy
    dimensions: [12]
    samples: 3
    solvers: [accelerated, fixed_point, sdp]
  asymmetry: # Under permutations of 3, 4 and 5 qubits.
    problem: asymmetry
    dimensions: [8, 16, 32]
    samples: 10
    solvers: [accelerated, fixed_point, sdp]
  wishart:
    problem: barycenter
    ensemble: wishart
    matrices: 100
    weights: equal
    dimensions: [64]
    samples: 5
    solvers: [accelerated, fixed_point, pot, pyriemann]
  real_data: # Class covariances of scikit-learn's data sets.
    problem: barycenter
    datasets: [digits, wine, breast_cancer]
    solvers: [accelerated, pot, pyriemann]
