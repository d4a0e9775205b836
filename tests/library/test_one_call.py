"""One small problem takes one call of the core, however it is spelled. A batch takes several."""

from unittest.mock import patch

import numpy as np
import pytest
from samples import gaussian, wishart

import bures
from bures import _core, quantum
from bures._solver import one_call

CALLS = {
    "coherence": quantum.fidelity_of_coherence,
    "entropy": lambda x: quantum.max_conditional_entropy(x, [2, 3]),
    "asymmetry": lambda x: quantum.fidelity_of_asymmetry(x, bures.Depolarizing((3, 2), 1)),
    "blocks": lambda x: bures.project(x, bures.BlockDiagonal([1, 3, 2])),
    "subsystem": lambda x: bures.project(x, bures.Depolarizing((2, 3), 0)),
}


def state(rng, rank, real):
    matrix = wishart(rng, 1, 6, rank, real=real)[0]
    return matrix / matrix.trace().real


def assert_same(first, second):
    for field in "value", "lower", "upper", "iterations", "converged":
        assert getattr(first, field) == getattr(second, field)
        assert type(getattr(first, field)) is type(getattr(second, field))
    assert first.matrix.dtype == second.matrix.dtype
    assert np.array_equal(first.matrix, second.matrix)
    assert all(map(np.array_equal, first.blocks, second.blocks))


def by_the_general_way(solve, *arguments):
    with patch.object(one_call, "solve", return_value=None):
        return solve(*arguments)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("rank", [1, 3, 9])
@pytest.mark.parametrize("call", CALLS)
def test_one_call_gives_the_digits_of_the_general_way(rng, monkeypatch, call, rank, real):
    rho = state(rng, rank, real)
    general = by_the_general_way(CALLS[call], rho)
    monkeypatch.delattr(_core.native, "factor")
    assert_same(CALLS[call](rho), general)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("weights", [None, [1, 2, 3]])
def test_a_stack_too(rng, monkeypatch, weights, real):
    stack = np.array([state(rng, rank, real) for rank in (2, 4, 9)])
    general = by_the_general_way(bures.barycenter, stack, weights)
    monkeypatch.delattr(_core.native, "factor")
    assert_same(bures.barycenter(stack, weights), general)


@pytest.mark.parametrize("call", CALLS)
def test_every_spelling_takes_the_one_call(rng, monkeypatch, call):
    rho = state(rng, 9, real=False)
    misaligned = np.zeros(rho.nbytes + 1, np.uint8)[1:].view(complex).reshape(6, 6)
    misaligned[:] = rho
    others = np.asfortranarray(rho), rho.astype(">c16"), rho.astype(object), misaligned
    with monkeypatch.context() as patches:
        patches.delattr(_core.native, "factor")
        for other in *others, rho.tolist():
            assert_same(CALLS[call](rho), CALLS[call](other))
    with pytest.warns(bures.RepairWarning):
        CALLS[call](rho + 1e-6 * gaussian(rng, 6, 6))
    with pytest.raises(ValueError, match="not finite"):
        CALLS[call](rho * np.nan)


def test_nothing_is_solved_twice(rng, monkeypatch):
    monkeypatch.delattr(_core.native, "align")
    rho = state(rng, 9, True)
    assert bures.barycenter([rho, (1 + 1e-6) ** 2 * rho]).value == pytest.approx(2.5e-13, rel=1e-6)
    with pytest.warns(bures.ConvergenceWarning):
        assert quantum.fidelity_of_coherence(state(rng, 9, True), max_iter=2).iterations == 2
