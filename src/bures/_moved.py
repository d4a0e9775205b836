"""A pickle names the module of each class and function, so moved modules keep their old names."""

import sys

from bures._files import read
from bures._geometry import metric, samples, tangent, transport
from bures._input import factor
from bures._symmetry import layout

sys.modules.update(
    {
        "bures._factor": factor,
        "bures._layout": layout,
        "bures._metric": metric,
        "bures._samples": samples,
        "bures._tangent": tangent,
        "bures._transport": transport,
        "bures._input.files.read": read,
    }
)
