"""`make stress`: solve planted problems under every kernel, and count what goes wrong."""

import importlib
import sys
import warnings
from collections import Counter
from unittest.mock import patch

import numpy as np
from kernels import asking_for
from planted import FAMILIES, Draw

import bures
from bures import _core

BATCH = 20
TRUTH_ERROR = 1e-13  # The closed forms' own round-off, as a share of the scale.


def run(family, batches):
    counts = Counter()
    builds = [importlib.import_module(f"bures._core._{n}") for n in _core.native.instruction_sets()]
    for seed in batches:
        draw = Draw(np.random.default_rng([seed, FAMILIES.index(family)]), BATCH)
        with (
            asking_for(["lanes", "single"][seed % 2]),
            patch.object(_core, "native", builds[seed % len(builds)]),
            warnings.catch_warnings(action="ignore", category=bures.ConvergenceWarning),
        ):
            solution, truth, scale = family(draw)
        slack = TRUTH_ERROR * scale
        holds = (solution.lower - slack <= truth) & (truth <= solution.upper + slack)
        is_tight = solution.upper - solution.lower <= 1.5e-9 * scale  # An entropy's tol is in nats.
        counts.update(
            instances=BATCH,
            excluded=int((~holds).sum()),
            unconverged=int((~solution.converged).sum()),
            falsely_converged=int((solution.converged & ~is_tight).sum()),
            over_150_steps=int((solution.iterations > 150).sum()),
        )
        if not (holds & solution.converged & is_tight).all():
            print(f"  see {family.__name__}, seed {seed}", file=sys.stderr)
    return counts


def main(batches=450):
    total = Counter()
    for family in FAMILIES:
        counts = run(family, range(batches))
        print(f"{family.__name__:20}", dict(counts), flush=True)
        total.update(counts)
    print(f"{'all':20}", dict(total))
    wrong = total["excluded"] + total["falsely_converged"]
    return int(wrong > 0 or total["unconverged"] > total["instances"] / 10_000)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
