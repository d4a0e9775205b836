"""One table of inputs, good and bad. Each back end must answer every call as NumPy does."""

import os
import subprocess
import sys
import warnings
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import qiskit.quantum_info as qi
import qutip
from extras import import_extra
from samples import gaussian, state, wishart

import bures
from bures import Factor, quantum


@dataclass
class Own:
    """An array that a back end gets as its own, and NumPy as NumPy's."""

    array: object
    dtype: str | None = None


def converted(value, backend):
    if isinstance(value, Own):
        return (
            backend.array(value.array, value.dtype)
            if backend
            else np.array(value.array, value.dtype)
        )
    if isinstance(value, Factor):
        return Factor(converted(value.array, backend))
    return [converted(item, backend) for item in value] if isinstance(value, list) else value


RNG = np.random.default_rng(0)
RHO, THIN, OTHER = state(RNG, 6), state(RNG, 6, 2, real=True), state(RNG, 6, real=True)
KET = np.linalg.qr(gaussian(RNG, 6, 1))[0]
PRODUCT = np.kron([0.6, 0.8], [0.6, 0, 0.8])
NAMES, ORDER = list("abcdef"), [2, 0, 1, 5, 4, 3]
FRAME = pd.DataFrame(OTHER, NAMES, NAMES)
INPUTS = {
    "state": Own(RHO),
    "singular": Own(THIN),
    "singular float32": Own(THIN, "float32"),
    "float16": Own(np.diag([0.5, 0.25, 0.25, 0, 0, 0]), "float16"),
    "integers": Own(np.diag([1, 0, 0, 0, 0, 0])),
    "NumPy float32": THIN.astype(np.float32),
    "vector": Own(KET[:, 0]),
    "ket": Own(KET),
    "long column": Own(np.arange(6.0)[:, None]),
    "factor": Factor(Own(np.hstack([0.6 * KET, 0.8 * np.eye(6, 1)]))),
    "vector as a factor": Factor(Own(KET[:, 0])),
    "stack": Own([RHO, OTHER]),
    "mixed precision": [Own(THIN, "float32"), Own(OTHER)],
    "ket and matrix": [Own(KET), Own(RHO)],
    "array and object": [Own(OTHER), qutip.Qobj(RHO, dims=[[2, 3], [2, 3]])],
    "rows": [Own(row) for row in OTHER],
    "table of kets": Own(np.eye(6)[:2]),
    "empty batch": Own(np.zeros((0, 6, 6))),
    "empty batch of stacks": Own(np.zeros((0, 2, 6, 6))),
    "empty": Own(np.zeros((0, 0))),
    "scalar": Own(1.0),
    "ragged": [Own(RHO), Own(np.eye(2) / 2)],
    "MATLAB's order": Own(np.moveaxis([RHO, OTHER], 0, -1)),
    "noisy": Own(THIN - 1e-7 * np.eye(6)),
    "indefinite": Own(THIN - 0.01 * np.eye(6)),
    "not Hermitian": Own(np.triu(RHO)),
    "twice a state": Own(2 * RHO),
    "not finite": Own(RHO * np.nan),
    "Qiskit's state": qi.Statevector(PRODUCT, (3, 2)),
    "Qiskit's state, split otherwise": qi.Statevector(PRODUCT, (2, 3)),
    "Qiskit's operator, split otherwise": qi.Operator(RHO, (2, 3), (2, 3)),
    "QuTiP's bra": qutip.Qobj(KET).dag(),
    "channel": qutip.to_super(qutip.sigmax()),
    "labels": FRAME.iloc[ORDER, ORDER],
    "other labels": FRAME.rename(index={"a": "z"}, columns={"a": "z"}),
    "fractions": [[Fraction(int(i == j), 6) for j in range(6)] for i in range(6)],
    "text": [["a"]],
}
BLOCKS, KRAUS = bures.Depolarizing((2, 3), 0), quantum.loss_channel(6, 0.2)
CALLS = {
    "fidelity": lambda b, x, _: b.fidelity(FRAME, x),
    "distance": lambda b, x, own: b.distance(x, own(OTHER)),
    "gaussian_distance": lambda b, x, own: b.gaussian_distance(
        own(np.ones(6)), FRAME, np.arange(6), x
    ),
    "project": lambda b, x, _: b.project(x, BLOCKS),
    "barycenter": lambda b, x, _: b.barycenter(x),
    "fidelity_of_asymmetry": lambda b, x, _: b.quantum.fidelity_of_asymmetry(x, BLOCKS),
    "fidelity_of_coherence": lambda b, x, _: b.quantum.fidelity_of_coherence(x),
    "guessing_probability": lambda b, x, _: b.quantum.guessing_probability(x),
    "geometric_entanglement": lambda b, x, _: b.quantum.geometric_entanglement(x, (2, 3)),
    "max_conditional_entropy": lambda b, x, _: b.quantum.max_conditional_entropy(x, (2, 3)),
    "min_conditional_entropy": lambda b, x, _: b.quantum.min_conditional_entropy(x, (2, 3), of=1),
    "renyi_conditional_entropy": lambda b, x, _: b.quantum.renyi_conditional_entropy(x, alpha=2),
    "renyi_mutual_information": lambda b, x, _: b.quantum.renyi_mutual_information(x, (2, 3), 1.5),
    "renyi_asymmetry": lambda b, x, _: b.quantum.renyi_asymmetry(x, BLOCKS, 0.7),
    "precompensate": lambda b, x, _: b.quantum.precompensate(x, KRAUS),
    "mean_state": lambda b, x, _: b.quantum.mean_state(x),
    "discriminate": lambda b, x, own: b.quantum.discriminate(x, own([1.0, 2])),
    "optimal_recovery": lambda b, x, own: b.quantum.optimal_recovery(x, own(KRAUS)),
    "diamond_norm": lambda b, x, _: b.quantum.diamond_norm(x),
    "diamond_distance": lambda b, x, own: b.quantum.diamond_distance(x, own(KRAUS)),
}


def outcome(call, value, backend):
    """The value or the refusal, and the warnings."""
    module = backend.bures if backend else bures
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call(module, converted(value, backend), lambda x: converted(Own(x), backend))
            found = np.asarray(getattr(result, "value", result))
        except ValueError as error:
            found = str(error)
    return found, [str(warning.message) for warning in caught]


@pytest.mark.parametrize("name", CALLS)
def test_the_same_value_warning_or_refusal(backend, name):
    refusals = 0
    for kind, value in INPUTS.items():
        (expected, warned), (found, said) = (
            outcome(CALLS[name], value, b) for b in (None, backend)
        )
        assert said == warned, kind
        if isinstance(expected, str):
            refusals += 1
            assert found == expected, kind
            assert not any(word in found for word in ("reshape", "zero-size", "operands")), kind
        else:
            assert found.shape == expected.shape, kind
            assert found == pytest.approx(
                expected, rel=4 * float(np.finfo(found.dtype).eps), abs=1e-7
            ), kind
    assert 5 < refusals < len(INPUTS)


def test_the_table_has_every_function(backend):
    offered = {*backend.bures.__all__, *dir(backend.bures.quantum)}
    assert {name for name in offered if name[0] != "_"} == {*CALLS, "quantum"}


def test_the_cases_that_once_differed(backend):
    b = backend.bures
    assert b.distance(FRAME, FRAME.iloc[ORDER, ORDER]) == 0
    product = INPUTS["Qiskit's state"]
    with pytest.raises(ValueError, match="Qiskit lists from the right"):
        b.quantum.geometric_entanglement(product, product.dims())
    with pytest.raises(ValueError, match="must have shape"):
        b.distance(backend.array([[1.0], [4], [9]]), backend.array([[4.0], [4], [1]]))
    one = backend.array([[1.0]], "float32")
    assert float(b.gaussian_distance([5e6], one, np.array([5e6 + 0.2]), one)) == pytest.approx(0.2)
    assert b.fidelity(backend.array(THIN, "float32"), backend.array(OTHER)) > 0  # With no warning.


def test_a_singular_covariance_in_bfloat16(backend, rng):
    samples = rng.standard_normal((3, 8))
    covariance = backend.array(samples.T @ samples, "bfloat16")
    expected = bures.fidelity(samples.T @ samples, np.eye(8))
    for module in bures, backend.bures:
        assert float(module.fidelity(covariance, np.eye(8))) == pytest.approx(expected, rel=0.1)
        assert float(module.fidelity([covariance], np.eye(8))[0]) == pytest.approx(
            expected, rel=0.1
        )
    assert np.linalg.eigvalsh(bures.repair(covariance))[0] > -1e-12
    with pytest.raises(ValueError, match="not positive"):
        bures.fidelity(backend.array(np.diag([1, -0.1]), "bfloat16"), np.eye(2))


@pytest.mark.parametrize(
    "name", sorted(CALLS.keys() - {"optimal_recovery", "renyi_conditional_entropy"})
)
def test_an_empty_batch_has_an_empty_result_and_gradient(backend, name):
    empty = np.zeros((0, 2, 6, 6))
    result = CALLS[name](bures, empty, np.array)
    assert np.shape(getattr(result, "matrix", result))[0] == 0

    def total(x):
        result = CALLS[name](backend.bures, x, backend.array)
        return getattr(result, "value", result).sum()

    assert backend.gradients(total, empty)[0].shape == empty.shape


def test_the_other_functions_take_an_empty_batch_too():
    empty, one = np.zeros((0, 3, 3)), np.eye(3)
    for function in bures.transport_map, bures.log_map, bures.exp_map:
        assert function(empty, one).shape == function(one, empty).shape == (0, 3, 3)
    assert bures.geodesic(empty, one, 0.5).shape == bures.repair(empty).shape == (0, 3, 3)
    assert bures.Dephasing(3).average(empty).shape == (0, 3, 3)
    assert bures.pairwise_distances(empty, [one]).shape == (0, 1)
    assert bures.gaussian_barycenter(np.zeros((2, 3)), np.zeros((0, 2, 3, 3)))[0].shape == (0, 3)
    assert quantum.optimal_recovery(np.eye(4, 2), quantum.loss_channel(2, [])).kraus.shape[0] == 0
    with pytest.raises(ValueError, match="no matrix to average"):
        bures.barycenter(empty)


def test_solutions_and_factors_pass_through_torchs_transforms(rng):
    torch = import_extra("torch")
    factors = torch.tensor(rng.standard_normal((2, 3, 2, 3)))
    mapped = torch.vmap(bures.torch.barycenter)(Factor(factors))
    assert torch.allclose(mapped.matrix, bures.torch.barycenter(Factor(factors)).matrix)
    assert mapped.converged.tolist() == [True, True]

    def both(x, w):
        solution = bures.torch.barycenter(Factor(x), w)
        return solution.matrix, solution.value

    arguments, jacobian = (factors, torch.ones(3, dtype=float)), torch.autograd.functional.jacobian
    torch.testing.assert_close(jacobian(both, arguments, vectorize=True), jacobian(both, arguments))
    torch.testing.assert_close(
        torch.func.jacrev(both, (0, 1))(*arguments), jacobian(both, arguments)
    )


SHARDED = """
import sys, jax, numpy as np, bures
from jax.sharding import AxisType, NamedSharding, PartitionSpec as P
jax.config.update("jax_enable_x64", True)
stacks = np.load("stacks.npy")
def losses(x):
    solution, distance = bures.jax.barycenter(x), bures.jax.distance(x[:, 0], jax.numpy.eye(3))
    return solution.value + solution.matrix[:, 0, 1] + distance + x[:, 0, 0, 0]
total = lambda f: jax.grad(lambda x: f(x).sum())
value, slope = losses(jax.numpy.asarray(stacks)), total(losses)(jax.numpy.asarray(stacks))
for kind in AxisType.Auto, AxisType.Explicit:
    mesh = jax.make_mesh((2,), ("batch",), axis_types=(kind,))
    spread = jax.device_put(stacks, NamedSharding(mesh, P("batch")))
    mapped = jax.shard_map(losses, mesh=mesh, in_specs=P("batch"), out_specs=P("batch"))
    for f in losses, jax.jit(losses), mapped, jax.jit(mapped):
        print(kind, f, file=sys.stderr)
        with jax.set_mesh(mesh):
            np.testing.assert_allclose(f(spread), value, atol=1e-6)
            np.testing.assert_allclose(total(f)(spread), slope, atol=1e-6)
"""


def test_sharded_arrays_and_shard_map(rng, tmp_path):
    import_extra("jax")
    np.save(tmp_path / "stacks.npy", wishart(rng, 12, 3).reshape(4, 3, 3, 3))
    environment = os.environ | {"XLA_FLAGS": "--xla_force_host_platform_device_count=2"}
    command = [sys.executable, "-c", SHARDED]
    result = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
    )
    assert result.returncode == 0, result.stderr
