"""Figures and tables. Each is a function of the `Results`, named in `catalogue`."""
