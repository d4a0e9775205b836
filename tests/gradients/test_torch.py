import runpy
from pathlib import Path

import numpy as np
import pytest
from differentiable import NAMES, cases, gram
from extras import import_extra
from samples import wishart

import bures

torch = import_extra("torch")
# Finite differences move one entry at a time, which leaves a matrix slightly asymmetric.
pytestmark = pytest.mark.filterwarnings("ignore::bures.RepairWarning")


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("name", NAMES)
def test_gradcheck(rng, name, real):
    function, arrays = cases(rng, real)[name]
    tensors = [torch.tensor(array, requires_grad=True) for array in arrays]
    assert function(bures.torch, *tensors).detach().numpy() == pytest.approx(
        function(bures, *arrays)
    )
    assert torch.autograd.gradcheck(lambda *x: function(bures.torch, *x), tensors)


@pytest.mark.parametrize("dtype", ["float32", "complex64", "float64"])
def test_results_have_the_inputs_type(rng, dtype):
    stack = torch.tensor(wishart(rng, 3, 3), dtype=getattr(torch, dtype), requires_grad=True)
    solution = bures.torch.barycenter(stack)
    assert (solution.matrix.dtype, solution.value.dtype) == (stack.dtype, stack.dtype.to_real())
    assert solution.converged
    assert solution.lower <= solution.value <= solution.upper
    assert bures.torch.fidelity(stack, np.eye(3)).dtype == solution.value.dtype
    (solution.value + solution.matrix.abs().sum()).backward()
    assert stack.grad.dtype == stack.dtype
    assert stack.grad.isfinite().all()


def test_vmap_and_compile(rng):
    stacks = torch.tensor(wishart(rng, 6, 3).reshape(2, 3, 3, 3))

    def loss(stack):
        solution = bures.torch.barycenter(stack)
        return solution.value + solution.matrix[..., 0, 1]

    expected = torch.func.grad(lambda x: loss(x).sum())(stacks)
    assert torch.allclose(torch.vmap(torch.func.grad(loss))(stacks), expected, atol=1e-6)
    assert torch.allclose(
        torch.func.grad(lambda x: torch.vmap(loss)(x).sum())(stacks), expected, atol=1e-6
    )
    assert torch.allclose(torch.compile(loss, backend="eager")(stacks), loss(stacks))


def test_a_compiled_loss_has_the_gradient_of_the_plain_one(rng):
    code = torch.tensor(np.linalg.qr(rng.standard_normal((4, 2)))[0], requires_grad=True)
    damping = bures.quantum.amplitude_damping_channel(0.1)

    def loss(code):
        return bures.torch.quantum.optimal_recovery(code, damping).infidelity

    compiled = torch.autograd.grad(torch.compile(loss, backend="eager")(code), code)[0]
    assert torch.allclose(compiled, torch.autograd.grad(loss(code), code)[0])


def test_unsupported_derivatives_are_errors(rng):
    x = torch.tensor(rng.standard_normal((2, 2)), requires_grad=True)
    with pytest.raises(NotImplementedError, match="only a barycenter's matrix"):
        bures.torch.project(gram(x), bures.Dephasing(2)).matrix.sum().backward()
    (gradient,) = torch.autograd.grad(
        bures.torch.fidelity(gram(x), np.eye(2)), x, create_graph=True
    )
    with pytest.raises(NotImplementedError, match="second derivatives"):
        gradient.sum().backward()
    with pytest.raises(NotImplementedError, match="channel"):
        bures.torch.quantum.precompensate([1, 0], x[None])
    orthogonal = torch.eye(2, dtype=float)[..., None].requires_grad_()
    with pytest.raises(ValueError, match="not unique"):
        bures.torch.barycenter(bures.Factor(orthogonal)).matrix[0, 1].backward()


def test_the_design_example_reaches_the_best_known_code(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/6_code_design.py"))
    assert min(example["losses"]) == pytest.approx(1.047186, abs=2e-6)


def test_vmap_over_nothing_gives_nothing():
    states = torch.zeros(0, 3, 3, dtype=torch.float64)
    found = torch.vmap(lambda rho: bures.torch.quantum.fidelity_of_coherence(rho).matrix)(states)
    assert found.shape == (0, 3, 3)
