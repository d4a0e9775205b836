"""A small, plain array takes one call of the core. A list takes the general way."""

import numpy as np
import pytest
from samples import gaussian, wishart

import bures
from bures import _core, quantum

CALLS = {
    "coherence": quantum.fidelity_of_coherence,
    "entropy": lambda x: quantum.max_conditional_entropy(x, (2, 3)),
    "asymmetry": lambda x: quantum.fidelity_of_asymmetry(x, bures.Depolarizing((3, 2), 1)),
    "blocks": lambda x: bures.project(x, bures.BlockDiagonal([1, 3, 2])),
    "subsystem": lambda x: bures.project(x, bures.Depolarizing((2, 3), 0)),
}


def state(rng, rank, real):
    matrix = wishart(rng, 1, 6, rank, real=real)[0]
    return matrix / matrix.trace().real


def assert_same(quick, general):
    for field in "value", "lower", "upper", "iterations", "converged":
        assert getattr(quick, field) == getattr(general, field)
        assert type(getattr(quick, field)) is type(getattr(general, field))
    assert quick.matrix.dtype == general.matrix.dtype
    assert np.array_equal(quick.matrix, general.matrix)
    assert all(map(np.array_equal, quick.blocks, general.blocks))


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("rank", [1, 3, 9])
@pytest.mark.parametrize("call", CALLS)
def test_one_call_gives_the_digits_of_the_general_way(rng, monkeypatch, call, rank, real):
    rho = state(rng, rank, real)
    general = CALLS[call](rho.tolist())
    monkeypatch.delattr(_core.native, "factor")
    assert_same(CALLS[call](rho), general)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("weights", [None, [1, 2, 3]])
def test_stacks_and_pairs_too(rng, monkeypatch, weights, real):
    stack = np.array([state(rng, rank, real) for rank in (2, 4, 9)])
    general = bures.barycenter(stack.tolist(), weights)
    values = [f(*stack[:2].tolist()) for f in (bures.fidelity, bures.distance)]
    monkeypatch.delattr(_core.native, "factor")
    assert_same(bures.barycenter(stack, weights), general)
    assert [f(*stack[:2]) for f in (bures.fidelity, bures.distance)] == values


@pytest.mark.parametrize("call", CALLS)
def test_any_other_array_takes_the_general_way(rng, call):
    rho = state(rng, 9, real=False)
    misaligned = np.zeros(rho.nbytes + 1, np.uint8)[1:].view(complex).reshape(6, 6)
    misaligned[:] = rho
    for other in np.asfortranarray(rho), rho.astype(">c16"), rho.astype(object), misaligned:
        assert_same(CALLS[call](rho), CALLS[call](other))
    with pytest.warns(bures.RepairWarning):
        CALLS[call](rho + 1e-6 * gaussian(rng, 6, 6))
    with pytest.raises(ValueError, match="not finite"):
        CALLS[call](rho * np.nan)


def test_running_out_of_steps_still_warns(rng):
    with pytest.warns(bures.ConvergenceWarning):
        assert quantum.fidelity_of_coherence(state(rng, 9, True), max_iter=2).iterations == 2
