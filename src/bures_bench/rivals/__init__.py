"""All that is measured beside the paper's methods: this library, other methods, other packages.

A file here or in `paper/` is a solver if it sets `PROBLEMS`. These constants are read without
importing the file:

    PROBLEMS: The problems that it solves, or "all".
    SOLVERS: For each name in a config, its function. By default that is `solve`, under the name
        of the file. Several files can share a name, each for its own problems.
    PEER: The package that does the work, if it is not ours. A peer's failure is a result, and a
        peer that is not installed is skipped.
    COMPILES: Whether it compiles code on first use, which is then neither timed nor limited.
    MODELS: Whether it has untimed work, such as building a model. A run that is cut off then has
        a time only from where a `Stopwatch` marks the solve itself.
    READS: The keys that it reads of the config's section `sdp`.

A solver declares any options with `tunable`, and raises `NotImplementedError` to skip an instance.
"""
