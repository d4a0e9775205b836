name: stored
run: [entropy, mine, own_state, barycenter, loose]
studies: [theory]
theory: {samples: 3}
seed: 7
reference: reference
custom_solvers:
  mine: my_solver:solve
experiments:
  entropy:
    problem: entropy
    dimensions: [2x3]
    samples: 3
    chunk: 2
    solvers: [accelerated, fixed_point]
  mine:
    problem: coherence
    dimensions: [4]
    samples: 2
    solvers: [accelerated, mine, sdp, lbfgs]
    up_to: {lbfgs: 3}
  own_state:
    problem: min_entropy
    files: [rho.csv]
    solvers: [accelerated]
  barycenter:
    problem: barycenter
    ensemble: wishart
    dimensions: [2]
    samples: 2
    solvers: [fixed_point, rgd, pgd]
  loose:
    problem: coherence
    dimensions: [3]
    tolerances: [1.0e-3]
    solvers: [fixed_point]
