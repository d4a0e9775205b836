"""Bures projections and barycenters of positive semidefinite matrices, with bounds."""

from bures import _moved, quantum, theory  # noqa: F401
from bures._barycenter import barycenter
from bures._input.factor import Factor
from bures._input.files.read import load
from bures._metric import distance, fidelity, pairwise_distances
from bures._projection import project
from bures._solution import ConvergenceWarning, Solution
from bures._symmetry.base import Symmetry
from bures._symmetry.commutant import CollectiveRotations, Commutant, Permutations
from bures._symmetry.standard import BlockDiagonal, Dephasing, Depolarizing
from bures._transport import gaussian_barycenter, geodesic, transport_map

__all__ = [
    "BlockDiagonal",
    "CollectiveRotations",
    "Commutant",
    "ConvergenceWarning",
    "Dephasing",
    "Depolarizing",
    "Factor",
    "Permutations",
    "Solution",
    "Symmetry",
    "barycenter",
    "distance",
    "fidelity",
    "gaussian_barycenter",
    "geodesic",
    "load",
    "pairwise_distances",
    "project",
    "quantum",
    "theory",
    "transport_map",
]
