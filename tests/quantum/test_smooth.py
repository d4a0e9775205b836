import pickle

import cvxpy as cp
import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
import scipy.sparse
from click.testing import CliRunner
from kernels import splitting
from samples import assert_brackets, dagger, gaussian, power, state, unitary

import bures
from bures._cli.commands import main
from bures.quantum import max_conditional_entropy, min_conditional_entropy

BOTH = [min_conditional_entropy, max_conditional_entropy]
DISTANCES = np.array([0, 1e-10, 1e-4, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])


def min_entropy_by_sdp(rho, dims, epsilon):
    size = len(rho)
    joint = cp.Variable((2 * size, 2 * size), hermitian=True)
    sigma, smoothed = cp.Variable((dims[1],) * 2, hermitian=True), joint[size:, size:]
    constraints = [
        joint >> 0,
        joint[:size, :size] == rho,
        cp.real(cp.trace(joint[:size, size:])) >= np.sqrt(1 - epsilon**2),
        cp.real(cp.trace(smoothed)) <= 1,
        cp.kron(np.eye(dims[0]), sigma) - smoothed >> 0,
    ]
    problem = cp.Problem(cp.Minimize(cp.real(cp.trace(sigma))), constraints)
    return -np.log2(problem.solve("SCS", eps=1e-9))


@pytest.mark.parametrize("epsilon", [0.05, 0.2, 0.45, 0.8])
@pytest.mark.parametrize("dims", [(2, 2), (2, 3), (3, 2)])
def test_against_the_textbook_sdp(rng, dims, epsilon):
    rho = state(rng, np.prod(dims))
    found = min_conditional_entropy(rho, dims, epsilon=epsilon)
    assert_brackets(found, min_entropy_by_sdp(rho, dims, epsilon), 1e-6)


def test_the_two_are_dual_on_a_pure_state(rng):
    ket = gaussian(rng, 3 * 4 * 5)
    ket /= np.linalg.norm(ket)
    least = min_conditional_entropy(ket, (3, 4, 5), of=0, given=1, epsilon=DISTANCES)
    most = max_conditional_entropy(ket, (3, 4, 5), of=0, given=2, epsilon=DISTANCES)
    assert least.converged.all()
    assert most.converged.all()
    assert least.value == pytest.approx(-most.value, abs=2e-9)


@pytest.mark.parametrize("epsilon", [1e-3, 0.1, 0.3])
def test_a_distribution_loses_its_peaks_or_its_tail(rng, epsilon):
    """The best roots are those of p, capped from above or lowered by a constant, and rescaled."""
    roots = np.sqrt(rng.dirichlet(np.ones(12)))

    def within(change):
        def unit(level):
            return change(level) / np.linalg.norm(change(level))

        def excess(level):
            return np.linalg.norm(unit(level) - (unit(level) @ roots) * roots) - epsilon

        return unit(scipy.optimize.brentq(excess, 1e-12, roots.max() - 1e-12, xtol=1e-15))

    rho = np.diag(roots**2)
    capped = within(lambda level: np.minimum(roots, level))
    found = min_conditional_entropy(rho, (12, 1), epsilon=epsilon)
    assert_brackets(found, -2 * np.log2(capped.max()), 1e-11)
    lowered = within(lambda level: (roots - level).clip(0))
    found = max_conditional_entropy(rho, (12, 1), epsilon=epsilon)
    assert_brackets(found, 2 * np.log2(lowered.sum()), 1e-11)
    assert found.state == pytest.approx(np.diag(lowered**2), abs=1e-6)


def test_the_bounds_resolve_cryptographys_epsilon():
    """For a biased bit, ε is an angle. The unsmoothed value is 1.4e-10 away."""
    angle = 0.45
    rho = np.kron(np.diag([np.cos(angle), np.sin(angle)]) ** 2, [[0.7, 0.2], [0.2, 0.3]])
    found = min_conditional_entropy(rho, (2, 2), epsilon=1e-10, tol=1e-12)
    assert found.converged
    assert -2 * np.log2(np.cos(angle)) < found.lower <= -2 * np.log2(np.cos(angle + 1e-10))
    assert -2 * np.log2(np.cos(angle + 1e-10)) <= found.upper


@pytest.mark.parametrize(
    ("values", "levels", "leak"), [(2, 12, 1e-3), (6, 8, 1e-2), (12, 16, 1e-5)]
)
def test_a_nearly_uniform_key(rng, values, levels, leak):
    """The root of the guessing probability is a norm of the factor, and at most its length."""
    held = (1 - leak) * state(rng, levels) + leak * state(rng, levels, batch=(values,))
    rho, epsilon = scipy.linalg.block_diag(*held) / values, np.array([1e-10, 1e-7])
    found = min_conditional_entropy(rho, (values, levels), epsilon=epsilon, max_iter=150)
    plain = min_conditional_entropy(rho, (values, levels))
    assert found.converged.all()
    assert (found.upper >= plain.lower).all()
    assert (2 ** (-found.lower / 2) >= 2 ** (-plain.upper / 2) - epsilon).all()


@pytest.mark.parametrize("entropy", BOTH)
@pytest.mark.parametrize("rank", [1, 3, 12])
def test_a_curve_is_monotone_and_its_states_are_near_and_attain_it(rng, entropy, rank):
    rho = state(rng, 12, rank)
    curve = entropy(rho, (3, 4), epsilon=DISTANCES)
    assert curve.converged.all()
    assert curve.value[0] == pytest.approx(entropy(rho, (3, 4)).value, abs=2e-9)
    sign = 1 if entropy is min_conditional_entropy else -1
    assert (np.diff(sign * curve.value) > -2e-9).all()
    traces = curve.state.trace(axis1=1, axis2=2).real
    assert (traces < 1 + 1e-12).all()
    assert (bures.fidelity(rho, curve.state) > 1 - DISTANCES**2 - 1e-7).all()
    assert np.linalg.eigvalsh(curve.matrix).min() > -1e-14
    roots = np.array([power(x, 0.5) for x in np.kron(np.eye(3), curve.matrix)])
    if sign > 0:
        covers = 2 ** -curve.value[:, None, None] * np.kron(np.eye(3), curve.matrix)
        assert np.linalg.eigvalsh(covers - curve.state).min() > -1e-12
    else:
        attained = np.log2(bures.fidelity(curve.state, bures.Factor(roots)))
        assert attained == pytest.approx(curve.value, abs=1e-5)


@pytest.mark.parametrize("entropy", BOTH)
def test_a_channel_on_b_cannot_lower_it_and_a_unitary_changes_nothing(rng, entropy):
    rho = state(rng, 12, 5)
    before = entropy(rho, (3, 4), epsilon=DISTANCES)
    kraus = np.kron(np.eye(3), np.linalg.qr(gaussian(rng, 6, 4)).Q.reshape(2, 3, 4))
    after = entropy((kraus @ rho @ dagger(kraus)).sum(axis=0), (3, 3), epsilon=DISTANCES)
    assert (after.lower > before.upper).all()
    turn = np.kron(unitary(rng, 3), unitary(rng, 4))
    turned = entropy(turn @ rho @ dagger(turn), (3, 4), epsilon=DISTANCES)
    assert turned.value == pytest.approx(before.value, abs=2e-9)


def test_a_large_epsilon_only_shrinks_the_state(rng):
    rho = state(rng, 9)
    most = max_conditional_entropy(rho, (3, 3)).value
    assert_brackets(min_conditional_entropy(rho, (3, 3), epsilon=0.9), most - np.log2(0.19), 2e-9)


@pytest.mark.parametrize("entropy", BOTH)
def test_a_classical_register_splits(rng, entropy):
    rho = scipy.linalg.block_diag(*state(rng, 7, 3, batch=(8,))) / 8
    with splitting(always=False):
        whole = entropy(rho, (8, 7), epsilon=[0.01, 0.6])
    with splitting(always=True):
        split = entropy(scipy.sparse.csr_array(rho), (8, 7), epsilon=[0.01, 0.6])
    assert split.value == pytest.approx(whole.value, abs=2e-9)
    assert split.state[0] == pytest.approx(whole.state[0], abs=1e-6)
    assert not split.state[:, :7, 7:].any()
    assert pickle.loads(pickle.dumps(split)).state == pytest.approx(split.state)


@pytest.mark.parametrize("entropy", BOTH)
def test_batches_broadcast_and_a_callback_sees_true_bounds(rng, entropy):
    rho, seen = state(rng, 6, batch=(3, 1)), []
    found = entropy(rho, (2, 3), epsilon=[0.1, 0.8], callback=seen.append)
    assert found.state.shape == (3, 2, 6, 6)
    assert found.value[2, 1] == pytest.approx(entropy(rho[2, 0], (2, 3), epsilon=0.8).value)
    assert all(((x.lower <= found.upper) & (found.lower <= x.upper)).all() for x in seen)
    assert entropy(rho, (2, 3), epsilon=[]).value.shape == (3, 0)


@pytest.mark.parametrize("epsilon", [-0.1, 1, np.nan, 0.1j, [0.1, 2]])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(ValueError, match="epsilon must be from 0 to below 1"):
        min_conditional_entropy(np.eye(4) / 4, (2, 2), epsilon=epsilon)


@pytest.mark.parametrize("name", ["min", "max"])
def test_the_command(rng, tmp_path, name):
    np.save(path := tmp_path / "rho.npy", rho := state(rng, 4))
    entropy = BOTH[name == "max"]
    for text, epsilon in ("0.1", 0.1), ("1e-10,0.2", [1e-10, 0.2]):
        run = CliRunner().invoke(
            main, [f"{name}-entropy", str(path), "--dims=2,2", f"--epsilon={text}"]
        )
        shown = run.output.splitlines()[0].removeprefix("value").strip(" []").split(",")
        expected = np.ravel(entropy(rho, (2, 2), epsilon=epsilon).value)
        assert list(map(float, shown)) == pytest.approx(expected, abs=2e-9)
