import numpy as np
import pytest
from differentiable import NAMES, cases, gram
from extras import import_extra
from samples import state, wishart

import bures

jax = import_extra("jax")
check_grads = import_extra("jax.test_util").check_grads
jax.config.update("jax_enable_x64", True)
# Finite differences leave a matrix slightly asymmetric.
pytestmark = pytest.mark.filterwarnings("ignore::bures.RepairWarning")


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("name", NAMES)
def test_check_grads_under_jit(rng, name, real):
    function, arrays = cases(rng, real)[name]
    compiled = jax.jit(lambda *x: function(bures.jax, *x))
    assert np.asarray(compiled(*arrays)) == pytest.approx(function(bures, *arrays))
    check_grads(compiled, arrays, order=1, eps=1e-6, atol=1e-5, rtol=1e-4)


@pytest.mark.parametrize("dtype", ["float32", "complex64", "float64"])
def test_results_have_the_inputs_type(rng, dtype):
    stack = jax.numpy.asarray(wishart(rng, 3, 3), dtype)
    for solve in bures.jax.barycenter, jax.jit(bures.jax.barycenter):
        solution = solve(stack)
        assert (solution.matrix.dtype, solution.value.dtype) == (stack.dtype, stack.real.dtype)
        assert solution.converged
        gradient = jax.grad(lambda x, solve=solve: abs(solve(x).matrix).sum())(stack)
        assert gradient.dtype == stack.dtype
        assert np.isfinite(gradient).all()


def test_vmap_inside_and_outside_grad(rng):
    factors = jax.numpy.asarray(rng.standard_normal((2, 3, 3, 4)))

    def loss(factor):
        solution = bures.jax.barycenter(factor)
        return solution.value + solution.matrix[..., 0, 1]

    given = bures.Factor(factors)
    expected = np.asarray(jax.grad(lambda x: loss(x).sum())(given).array)
    for found in jax.vmap(jax.grad(loss)), jax.jit(jax.grad(lambda x: jax.vmap(loss)(x).sum())):
        assert np.asarray(found(given).array) == pytest.approx(expected, abs=1e-6)


def test_unsupported_derivatives_are_errors(rng):
    x = jax.numpy.asarray(rng.standard_normal((2, 2)))

    def nearest(x):
        return bures.jax.project(gram(x), bures.Dephasing(2)).matrix.sum()

    with pytest.raises(NotImplementedError, match="only a barycenter's matrix"):
        jax.grad(nearest)(x)
    assert np.isnan(jax.jvp(nearest, [x], [x])[1])
    with pytest.raises(NotImplementedError, match="second derivatives"):
        jax.hessian(lambda x: bures.jax.fidelity(gram(x), np.eye(2)))(x)
    with pytest.raises(NotImplementedError, match="channel"):
        jax.grad(lambda k: bures.jax.quantum.precompensate([1, 0], k).value)(x[None])


def test_vmap_makes_one_call_for_the_batch(rng, monkeypatch):
    states, calls, align = state(rng, 4, batch=(50,)), [], bures._core.native.align
    expected = bures.quantum.fidelity_of_coherence(states).value
    monkeypatch.setattr(
        bures._core.native, "align", lambda *a, **k: calls.append(1) or align(*a, **k)
    )
    found = jax.vmap(lambda rho: bures.jax.quantum.fidelity_of_coherence(rho).value)(states)
    assert np.asarray(found) == pytest.approx(expected)
    assert len(calls) == 1


def test_a_value_has_its_derivative_under_debug_nans(rng):
    matrix = jax.numpy.asarray(wishart(rng, 1, 3)[0])
    with jax.debug_nans(True):
        value, slope = jax.jvp(
            lambda x: bures.jax.project(x, bures.Dephasing(3)).value, [matrix], [matrix]
        )
    # A squared distance is homogeneous.
    assert float(slope) == pytest.approx(float(value), abs=1e-7)
