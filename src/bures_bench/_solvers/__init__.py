"""One file for each solver, named after it, with `solve(instance)` and some literal constants.

The constants are read without importing the file:

    PROBLEMS: The problems that it solves; all of them by default.
    PEER: The package that does the work, if it is not ours. A peer's failure is a result, and a
        peer that is not installed is skipped.
    COMPILES: Whether it compiles code on first use, and so warms up on the real instance too.

`solve` raises `NotImplementedError` to skip an instance.
"""
