"""A pickle names the module of each class, so the modules that have moved keep their old names."""

import sys

from bures._input import factor
from bures._symmetry import layout

sys.modules.update({"bures._factor": factor, "bures._layout": layout})
