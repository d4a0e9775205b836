# A solver in Octave against this library and CVXPY. Run `bures-bench` in this folder.
name: octave
run: [coherence]
custom_solvers:
  octave:
    command: [octave-cli, algorithm_1.m, "{input}", "{output}"]
    format: mat
style:
  baseline: octave
  formats: [pdf, svg]
  stamp: false
  solvers:
    octave: {label: Algorithm 1 in Octave, color: "#D55E00"}
experiments:
  coherence:
    problem: coherence
    dimensions: [4, 12]
    samples: 5
    solvers: [octave, accelerated, sdp]
