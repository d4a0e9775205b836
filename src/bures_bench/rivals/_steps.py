"""For peers whose own stopping test is of no use: the suite tunes their number of steps."""

STEP_COUNTS = [2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 40]
MATRIX_ERROR = 2e-7
