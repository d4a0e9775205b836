"""One file for each solver, named after it, with `solve(instance)` and some literal constants.

The constants are read without importing the file:

    PROBLEMS: The problems that it solves; all of them by default.
    PEER: The package that does the work, if it is not ours. A peer's failure is a result, and a
        peer that is not installed is skipped.
    COMPILES: Whether it compiles code on first use, which is then neither timed nor limited.
    MODELS: Whether it has untimed work, such as building a model. A run that is cut off then has
        a time only from where a `Stopwatch` marks the solve itself.
    READS: The keys that it reads of the config's section `sdp`.

Files whose names start with an underscore hold what several solvers share.
`solve` declares any options with `tunable`, and raises `NotImplementedError` to skip an instance.
"""
