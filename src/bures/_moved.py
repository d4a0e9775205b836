"""A pickle names the module of each class and function, so moved modules keep their old names."""

import sys

import bures
from bures._files import read
from bures._geometry import metric, samples, tangent
from bures._input import factor
from bures._solver import one_call
from bures._symmetry import layout

sys.modules.update(
    {
        "bures._factor": factor,
        "bures._layout": layout,
        "bures._metric": metric,
        "bures._samples": samples,
        "bures._tangent": tangent,
        "bures._transport": bures,
        "bures._solver.at_once": one_call,
        "bures._input.files.read": read,
    }
)
