"""What solvers and problems share: instances, answers, grids of options, and matrix functions."""
