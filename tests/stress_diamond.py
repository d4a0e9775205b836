"""`python tests/stress_diamond.py COUNT`: the diamond norm's bounds on planted channels."""

import argparse
import sys
import time
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from channels import planted_pair
from threadpoolctl import threadpool_limits

from bures import ConvergenceWarning, quantum


def trial(seed):
    """What went wrong, if anything; and the kind, the steps and the seconds."""
    pair = planted_pair(seed)
    started = time.perf_counter()
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        if pair.b is None:
            result = quantum.diamond_norm(pair.a)
        else:
            result = quantum.diamond_distance(pair.a, pair.b)
    seconds, fault = time.perf_counter() - started, ""
    # The bounds also cover the round-off by which a given Choi matrix fails to be Hermitian.
    slack = pair.rounding if isinstance(pair.a, quantum.Channel) else 1e-3 * pair.rounding
    if not result.converged:
        fault = f"did not converge: from {result.lower} to {result.upper}"
    elif not result.upper - result.lower <= 1.001e-9 * result.value + slack + 1e-18:
        fault = f"has wide bounds: from {result.lower} to {result.upper}"
    if pair.known is not None and not (
        result.lower - pair.rounding <= pair.known <= result.upper + pair.rounding
    ):
        fault = f"has {pair.known} outside its bounds, {result.lower} and {result.upper}"
    return fault, pair.kind, pair.known is not None, result.iterations, seconds


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("count", type=int)
    parser.add_argument("--cores", type=int, default=1)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.cores, initializer=threadpool_limits, initargs=[1]) as pool:
        faults, kinds, known, steps, seconds = zip(
            *pool.map(trial, range(options.count), chunksize=100), strict=True
        )
    failed = [seed for seed, fault in enumerate(faults) if fault]
    for seed in failed[:30]:
        print(f"seed {seed} ({kinds[seed]}) {faults[seed]}")
    slowest = max(range(options.count), key=seconds.__getitem__)
    print(
        f"Diamond norms: {len(failed)} faults in {options.count:,} instances, {sum(known):,} with "
        f"a known value. {dict(Counter(kinds[seed] for seed in failed)) or ''}\n"
        f"Steps: {sum(steps) / len(steps):.1f} on average, and at most {max(steps)}. "
        f"The slowest is seed {slowest} ({kinds[slowest]}), at {seconds[slowest]:.2g} s."
    )
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
