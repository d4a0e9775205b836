"""The baselines' mathematics, shared by solvers and studies."""
