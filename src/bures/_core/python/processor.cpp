// A module that any processor can load, so that Python can ask which build of the core to load.
#include "python/processor.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/stl/vector.h>

NB_MODULE(_processor, module) { module.def("instruction_sets", bures::python::instruction_sets); }
