"""Supervising solvers, measuring them, and collecting the rows."""
