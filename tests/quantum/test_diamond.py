import tracemalloc
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from channels import (
    KINDS,
    PAULIS,
    apply,
    choi,
    distance_of_unitaries,
    gaussian,
    matrix_of,
    on_each,
    planted_pair,
    quick_choi,
    random_channel,
    unitary,
    with_phases,
)
from stress_diamond import trial

from bures import ConvergenceWarning
from bures.quantum import (
    Channel,
    amplitude_damping_channel,
    depolarizing_channel,
    diamond_distance,
    diamond_norm,
)


def assert_brackets(result, known, rounding=1e-14):
    assert result.converged
    assert result.lower - rounding <= known <= result.upper + rounding
    assert result.lower <= result.value <= result.upper <= result.lower + 1.01e-9 * known + rounding


def watrous(matrix, into, out):
    """His SDP for any map (arXiv:1207.5726)."""
    x = cp.Variable(matrix.shape, complex=True)
    first, second = (cp.Variable((into, into), hermitian=True) for _ in range(2))
    cone = cp.bmat([[cp.kron(first, np.eye(out)), x], [x.H, cp.kron(second, np.eye(out))]]) >> 0
    traces = [cp.trace(first) == 1, cp.trace(second) == 1]
    gain = cp.real(cp.trace(matrix.conj().T @ x))
    return cp.Problem(cp.Maximize(gain), [cone, *traces]).solve("SCS", eps=1e-9)


def output_norm(matrix, into, result):
    """‖(Φ ⊗ id)(|ket⟩⟨bra|)‖₁, from the definition of the Choi matrix."""
    out = len(matrix) // into
    operator = np.outer(result.ket, result.bra.conj()).reshape([into] * 4)
    image = np.einsum("iojp,irjs->orps", matrix.reshape(into, out, into, out), operator)
    return np.linalg.svdvals(image.reshape(out * into, -1)).sum()


@pytest.mark.parametrize("spread", [1e-6, 0.1, 1, 3])
@pytest.mark.parametrize("size", [2, 3, 8, 16])
def test_pairs_of_unitaries(rng, size, spread):
    phases, first = spread * rng.uniform(-1, 1, size), unitary(rng, size)
    result = diamond_distance(first @ with_phases(rng, phases), first)
    assert_brackets(result, distance_of_unitaries(phases))
    assert result.upper <= 2


@pytest.mark.parametrize("qubits", [1, 2, 3])
def test_pauli_channels_and_amplitude_damping(rng, qubits, every_instruction_set):
    shares = rng.dirichlet(np.ones(4**qubits), 2)
    pair = np.sqrt(shares)[..., None, None] * on_each(PAULIS, qubits)
    assert_brackets(diamond_distance(*pair), np.abs(shares[0] - shares[1]).sum())
    damping = on_each(amplitude_damping_channel(0.01), qubits)
    assert_brackets(diamond_distance(damping), 2 * (1 - 0.99**qubits))


@pytest.mark.parametrize("size", [1, 2, 3, 5])
def test_the_transpose(size):
    swap = np.eye(size**2).reshape([size] * 4).swapaxes(0, 1).reshape(size**2, -1)
    assert_brackets(diamond_norm(Channel(swap, "choi")), size)


@pytest.mark.parametrize("kind", ["channels", "hermitian", "general", "real"])
@pytest.mark.parametrize(("into", "out"), [(2, 2), (2, 3), (3, 2), (3, 1)])
def test_an_sdp_agrees_and_the_worst_input_attains_the_value(rng, into, out, kind):
    matrix = gaussian(rng, into * out, into * out)
    if kind == "channels":
        matrix = (
            choi(random_channel(rng, into, out, 3)) - choi(random_channel(rng, into, out, 4)) / 2
        )
    matrix = {"hermitian": matrix + matrix.conj().T, "real": matrix.real}.get(kind, matrix)
    result = diamond_norm(Channel(matrix, "choi", (into, out)))
    assert result.value == pytest.approx(watrous(matrix, into, out), rel=1e-6)
    assert result.lower <= output_norm(matrix, into, result) <= result.upper
    assert np.array_equal(result.ket, result.bra) == (kind in ("channels", "hermitian"))


@pytest.mark.parametrize(("size", "rank"), [(2, 4), (4, 2), (8, 64), (12, 3), (12, 144)])
def test_the_ket_attains_the_lower_bound_through_both_channels(rng, size, rank):
    a, b = (random_channel(rng, size, size, rank) for _ in range(2))
    result = diamond_distance(a, b)
    images = [(kraus @ result.ket.reshape(size, size)).reshape(rank, -1) for kraus in (a, b)]
    first, second = (rows.T @ rows.conj() for rows in images)
    assert result.lower <= np.abs(np.linalg.eigvalsh(first - second)).sum() <= result.upper + 1e-13
    half = result.ket.reshape(size, size)
    assert half @ half.conj().T == pytest.approx(result.matrix, abs=1e-12)


@pytest.mark.parametrize("rank", [2, 9])
def test_unitaries_an_idle_subsystem_and_scale_change_nothing(rng, rank):
    a, b = (random_channel(rng, 3, 4, rank) for _ in range(2))
    known, before, after = diamond_distance(a, b, tol=1e-12).value, unitary(rng, 3), unitary(rng, 4)
    assert_brackets(diamond_distance(after @ a @ before, after @ b @ before), known, 1e-11)
    assert_brackets(diamond_distance(np.kron(a, np.eye(3)), np.kron(b, np.eye(3))), known, 1e-11)
    assert_brackets(diamond_distance(b, a), known, 1e-11)
    for scale in 1e-140, -3, 2j, 1e140:
        result = diamond_norm(Channel(scale * (choi(a) - choi(b)), "choi", (3, 4)))
        assert_brackets(result, abs(scale) * known, abs(scale) * 1e-11)


@pytest.mark.parametrize("size", [2, 4, 16])
def test_a_tiny_distance_has_the_digits_of_the_numbers_that_were_given(size):
    """Two multiples of a Hadamard matrix, whose distance is exact in rational numbers."""
    signs = on_each(np.array([[[1.0, 1], [1, -1]]]), size.bit_length() - 1)
    x = size**-0.5 * 0.987654321
    y = x * (1 - 5e-10)
    known = float((Fraction(x) ** 2 - Fraction(y) ** 2) * size)
    assert_brackets(diamond_distance(x * signs, y * signs), known, 1e-19)


def test_equal_channels_and_the_zero_map(rng):
    for size, rank in (2, 4), (4, 3), (16, 2):
        kraus = random_channel(rng, size, size, rank)
        result = diamond_distance(kraus, np.tensordot(unitary(rng, rank), kraus, 1))
        assert result.converged and 0 <= result.lower <= result.upper < 1e-13
        assert diamond_distance(kraus, kraus).value < 1e-18
    assert diamond_norm(Channel(np.zeros((4, 4)), "choi")).upper == 0
    assert diamond_norm(np.zeros((2, 16, 16))).upper == 0


def test_seven_qubits_never_make_a_choi_matrix(rng):
    phases = 0.05 * rng.uniform(-1, 1, 128)
    flips = np.array([0.999**0.5 * np.eye(128), 0.001**0.5 * np.eye(128)[::-1]])
    gate = unitary(rng, 128)
    tracemalloc.start()
    assert_brackets(
        diamond_distance(with_phases(rng, phases)), distance_of_unitaries(phases), 1e-12
    )
    assert_brackets(diamond_distance(flips @ gate, gate), 0.002, 1e-12)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6  # The Choi matrix has 4 GB.


@pytest.mark.parametrize("size", [2, 16])
def test_a_batch_is_its_members(rng, size):
    a = np.array([random_channel(rng, size, size, 2) for _ in range(6)]).reshape(
        2, 3, 2, size, size
    )
    b = np.array([random_channel(rng, size, size, 3) for _ in range(3)])
    result = diamond_distance(a, b)
    each = [[diamond_distance(x, y).value for x, y in zip(row, b, strict=True)] for row in a]
    assert result.value == pytest.approx(np.array(each), rel=1e-9)
    assert (result.matrix.shape, result.ket.shape) == ((2, 3, size, size), (2, 3, size**2))
    assert diamond_distance(a[:0], b).value.shape == (0, 3)


def test_a_list_of_channels_in_several_forms_is_a_batch():
    rates, decay = [0.1, 0.2, 0.3], amplitude_damping_channel
    mixed = [decay(0.1), Channel(matrix_of(decay(0.2), "chi"), "chi"), list(decay(0.3))]
    assert diamond_distance(mixed).value == pytest.approx(2 * np.array(rates))
    ragged = [decay(0.1), depolarizing_channel(2, 0.1)]
    assert diamond_distance(ragged).value == pytest.approx([0.2, 0.15])


def test_the_bounds_hold_at_every_step_and_a_short_run_says_so(rng):
    a, b = (random_channel(rng, 4, 4, 5) for _ in range(2))
    seen, known = [], watrous(quick_choi(a) - quick_choi(b), 4, 4)
    final = diamond_distance(a, b, callback=seen.append)
    assert [step.iterations for step in seen] == list(range(1, final.iterations + 1))
    assert all(step.lower - 1e-7 <= known <= step.upper + 1e-7 for step in seen)
    assert final.value == diamond_distance(a, b).value
    with pytest.warns(ConvergenceWarning, match="no convergence in 2 steps"):
        assert not diamond_distance(a, b, max_iter=2).converged


@pytest.mark.parametrize("seed", range(2 * len(KINDS)))
def test_the_tightest_tolerance_is_reached(seed):
    pair = planted_pair(seed, 4)
    arguments = [pair.a] if pair.b is None else [pair.a, pair.b]
    result = (diamond_norm if pair.b is None else diamond_distance)(*arguments, tol=0)
    assert result.converged
    assert (
        pair.known is None or abs(result.value - pair.known) <= pair.rounding + 1e-13 * pair.known
    )


def test_planted_pairs():
    near_the_boundary = [24836, 25046, 35028, 48641]  # Their steps jam if Z can be singular.
    seeds = [*range(400), *near_the_boundary]
    assert {seed: fault for seed in seeds if (fault := trial(seed)[0])} == {}


def test_a_map_that_loses_trace_is_taken_as_it_is(rng):
    lossy = np.diag([1, 0.9])
    assert diamond_distance(lossy).value == pytest.approx(
        watrous(choi(lossy[None]) - choi(np.eye(2)[None]), 2, 2), rel=1e-6
    )
    kraus = gaussian(rng, 3, 2, 5)
    assert_brackets(
        diamond_norm(kraus), np.linalg.norm(apply(kraus.conj().mT, np.eye(2)), 2), 1e-12
    )
