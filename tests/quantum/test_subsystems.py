import numpy as np
import pytest
import qutip
from samples import assert_brackets, dagger, gaussian, state, unitary

import bures
from bures import quantum

ENTROPIES = [
    quantum.max_conditional_entropy,
    quantum.min_conditional_entropy,
    quantum.renyi_mutual_information,
    lambda *given, **options: quantum.renyi_conditional_entropy(*given, alpha=2, **options),
]


@pytest.mark.parametrize("entropy", ENTROPIES)
@pytest.mark.parametrize(
    ("options", "a", "b"),
    [
        ({"of": 2, "given": 0}, [2], [0]),
        ({"of": (3, 0), "given": [1]}, [0, 3], [1]),
        ({"of": 1}, [1], [0, 2, 3]),
        ({"given": (1, 2)}, [0, 3], [1, 2]),
        ({"of": 1, "given": ()}, [1], []),
    ],
)
def test_the_rest_is_traced_out(rng, entropy, options, a, b):
    dims = [2, 3, 2, 2]
    rho = qutip.Qobj(state(rng, 24, 3), dims=[dims, dims])
    part = rho.ptrace(a + b).permute([sorted(a + b).index(index) for index in a + b])
    expected = entropy(part.full(), [int(np.prod([dims[i] for i in side])) for side in (a, b)])
    for solution in entropy(rho, **options), entropy(rho.full(), dims, **options):
        assert solution.value == pytest.approx(expected.value, abs=3e-9)
        assert solution.matrix == pytest.approx(expected.matrix, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"of": 0, "given": 0}, "^`of` and `given` must be distinct"),
        ({"of": 3}, "^`of` and `given` must be distinct indices from 0 to 2"),
        ({"of": -1}, "^of must be at least 0"),
        ({"of": ()}, "^`of` must name at least one subsystem"),
    ],
)
def test_bad_subsystems(options, message):
    with pytest.raises(ValueError, match=message):
        quantum.max_conditional_entropy(np.eye(8) / 8, (2, 2, 2), **options)


def test_entanglement_of_pure_states(rng):
    singlet = np.array([0, 1, -1, 0]) / np.sqrt(2)
    assert_brackets(quantum.geometric_entanglement(singlet, (2, 2)), 0.5, 1e-15)
    schmidt = np.zeros((3, 4))
    schmidt[range(3), range(3)] = np.sqrt([0.2, 0.7, 0.1])
    ket = (unitary(rng, 3) @ schmidt @ unitary(rng, 4)).ravel()
    solution = quantum.geometric_entanglement(np.outer(ket, ket.conj()), (3, 4))
    assert_brackets(solution, 0.3, 1e-14)
    assert bures.fidelity(ket[:, None], solution.matrix) == pytest.approx(0.7)


@pytest.mark.parametrize("rank", [1, 2, 3, 4])
@pytest.mark.parametrize("real", [True, False])
def test_two_qubits_get_wootters_value_and_a_separable_state(rng, rank, real):
    factors = gaussian(rng, 100, 4, rank, real=real) * np.geomspace(1, 0.2, rank)
    factors /= np.linalg.norm(factors, axis=(1, 2), keepdims=True)
    rho = factors @ dagger(factors)
    solution = quantum.geometric_entanglement(rho, (2, 2))
    concurrence = np.array([qutip.concurrence(qutip.Qobj(r, dims=[[2, 2]] * 2)) for r in rho])
    assert solution.converged.all()
    assert solution.matrix.dtype == rho.dtype
    assert solution.value == pytest.approx((1 - np.sqrt(1 - concurrence**2)) / 2, abs=1e-6)
    assert 1 - bures.fidelity(rho, solution.matrix) == pytest.approx(solution.value, abs=1e-7)
    transposed = solution.matrix.reshape(-1, 2, 2, 2, 2).swapaxes(2, 4).reshape(-1, 4, 4)
    assert np.linalg.eigvalsh(transposed).min() > -1e-12


@pytest.mark.parametrize("weight", [0, 0.2, 1 / 3, 0.5, 0.999999])
def test_werner_states(weight):
    singlet = np.array([0, 1, -1, 0]) / np.sqrt(2)
    rho = weight * np.outer(singlet, singlet) + (1 - weight) * np.eye(4) / 4
    concurrence = max(0, (3 * weight - 1) / 2)
    expected = (1 - np.sqrt(1 - concurrence**2)) / 2
    assert_brackets(quantum.geometric_entanglement(rho, (2, 2)), expected, 1e-12)
