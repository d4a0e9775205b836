# The best recovery for codes under amplitude damping, against the SDP over its Choi matrix.
name: recovery
notice: The SDPs for Steane's code take minutes each.
run: [small_codes, weak_damping, random_codes, steane, steane_warm, shor]
studies: []
seconds: 10
reference: results/reference/recovery
reference_figures: ""

experiments:
  small_codes: &standard # The four- and five-qubit codes.
    problem: recovery
    ensemble: standard_code
    noise: 0.1
    dimensions: [16, 32]
    samples: 5
    repeats: 4
    solvers: [accelerated, sdp_direct, sdp, qics]
  weak_damping:
    <<: *standard
    noise: 1.0e-3
    dimensions: [32]
    samples: 1
    repeats: 1
    solvers: [accelerated, sdp_direct, qics]
    seconds: 3
  random_codes:
    <<: *standard
    ensemble: [random_code, real_code]
    samples: 10
    repeats: 1
    dimensions: [16]
    solvers: [accelerated, sdp_direct, qics]
  steane: # Tuning here would take half an hour, so it has the five-qubit code's choices.
    <<: *standard
    dimensions: [128]
    samples: 1
    repeats: 1
    seconds: 240
    solvers: [accelerated, sdp_direct, qics]
    options: {sdp_direct: {scale: 100, acceleration_interval: 1}, qics: {form: equalities}}
  steane_warm: # Our first call there also pays for fresh memory.
    <<: *standard
    dimensions: [128]
    solvers: [accelerated]
  shor:
    <<: *standard
    noise: 0.05
    dimensions: [512]
    samples: 1
    repeats: 1
    seconds: 60
    solvers: [accelerated]
