"""Instances, the ensembles that they come from, and scoring answers."""
