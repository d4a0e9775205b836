run: [entropy, coherence, barycenter]
studies: [theory, conditioning, counterexamples]
theory: {samples: 3}
conditioning: {dimension: 8, samples: 2}
counterexamples: {starts: 20, moves: 100}
reference: reference
custom_solvers:
  mirror: my_solver:solve
experiments:
  entropy: {problem: entropy, dimensions: [2, 3], samples: 3, solvers: [accelerated, fixed_point, sdp]}
  coherence: {problem: coherence, dimensions: [4], samples: 5, solvers: [accelerated, fixed_point, mirror]}
  barycenter: {problem: barycenter, ensemble: wishart, dimensions: [2], samples: 2, solvers: [accelerated, fixed_point, sdp, rgd, pgd, pot]}
