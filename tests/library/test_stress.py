import pytest
from planted import FAMILIES, ONLY_LARGE, smooth_dual_pair
from stress import Timing, run, slow_ones


@pytest.mark.parametrize(("seeds", "is_large"), [(range(1000, 1012), False), (range(2), True)])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_a_slice_of_the_stress_run(family, seeds, is_large):
    counts, _ = run(family, seeds, is_large or family in ONLY_LARGE)
    assert counts["instances"] > 0
    assert counts["excluded"] == counts["falsely_converged"] == counts["unconverged"] == 0


def test_newtons_method_gets_out_of_a_cycle():
    # One state in each of these batches stalls, unless the two sides swap.
    counts, _ = run(smooth_dual_pair, [73, 242])
    assert counts["instances"] == 40
    assert counts["excluded"] == counts["falsely_converged"] == counts["unconverged"] == 0


def test_a_slow_instance_is_judged_against_its_own_size():
    timings = [
        Timing(seconds, 0, size, 1) for size, seconds in [(20, 1)] * 5 + [(20, 25), (200, 99)]
    ]
    assert [(timing.size, ratio) for timing, ratio in slow_ones(timings)] == [(20, 25)]
