"""One file for each solver, named after it, with `solve(instance)` and some literal constants.

The constants are read without importing the file:

    PROBLEMS: The problems that it solves; all of them by default.
    PEER: The package that does the work, if it is not ours. A peer's failure is a result, and a
        peer that is not installed is skipped.
    COMPILES: Whether it compiles code on first use, so that its warm-up has no time limit.

`solve` raises `NotImplementedError` to skip an instance.
"""
