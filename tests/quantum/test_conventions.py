"""A channel is read as its maker meant it, or refused. Each library is the real one."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
import qutip
import scipy.linalg
from channels import PAULIS, choi, gaussian, matrix_of, random_channel, unitary
from click.testing import CliRunner
from extras import import_extra
from qiskit import QuantumCircuit
from qiskit import quantum_info as qi
from scipy.io import savemat

import bures
from bures import quantum
from bures._cli.commands import main
from bures.quantum import Channel

cirq, pygsti = import_extra("cirq"), import_extra("pygsti")

DECAY = quantum.amplitude_damping_channel(0.1)
HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)


def rotation(axis, angle):
    return scipy.linalg.expm(-0.5j * angle * PAULIS[axis])


def in_qutip(kraus):
    dims = [[2] * (size.bit_length() - 1) for size in kraus.shape[1:]]
    return sum(qutip.to_super(qutip.Qobj(k, dims=dims)) for k in kraus)


def objects(kraus):
    """By form and library."""
    theirs, superoperator = qi.Kraus(list(kraus)), in_qutip(kraus)
    yield "choi", "qiskit", qi.Choi(theirs)
    yield "superoperator", "qiskit", qi.SuperOp(theirs)
    yield "choi", "qutip", qutip.to_choi(superoperator)
    yield "superoperator", "qutip", superoperator
    if kraus.shape[1] == kraus.shape[2]:
        yield "chi", "qiskit", qi.Chi(theirs)
        yield "transfer", "qiskit", qi.PTM(theirs)
        yield "chi", "qutip", qutip.to_chi(superoperator)
        yield "transfer", "qutip", qutip.to_superpauli(superoperator)


def arrays(kraus):
    for form, library, each in objects(kraus):
        yield form, library, each.full() if library == "qutip" else each.data
    yield "choi", "cirq", cirq.kraus_to_choi(kraus)
    yield "superoperator", "cirq", (by_rows := cirq.kraus_to_superoperator(kraus))
    if kraus.shape[1] == kraus.shape[2]:
        yield "superoperator", "pygsti", by_rows
        yield "transfer", "pygsti", (transfer := pygsti.tools.change_basis(by_rows, "std", "pp"))
        yield "choi", "pygsti", pygsti.tools.jamiolkowski_iso(transfer, "pp", "std")
        yield "chi", "pygsti", pygsti.tools.jamiolkowski_iso(transfer, "pp", "pp")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(arguments):
    result = CliRunner().invoke(main, [*arguments.split(), "--json"], catch_exceptions=False)
    if result.exit_code:
        raise ValueError(result.stderr)
    return json.loads(result.stdout)["value"]


@pytest.mark.parametrize("seed", range(12))
def test_every_route_gives_the_same_distance_or_a_refusal(seed):
    rng = np.random.default_rng(seed)
    into, out = [(2, 2), (4, 4), (2, 4), (4, 2)][seed % 4]
    kraus, other = (random_channel(rng, into, out, rng.integers(2, 9)) for _ in range(2))
    if seed > 5 and into == out:  # A good gate looks most like itself in another form.
        error = 10 ** rng.uniform(-6, -2)
        kraus = np.concatenate([np.sqrt(1 - error) * np.eye(into)[None], np.sqrt(error) * kraus])
    wanted = pytest.approx(quantum.diamond_distance(kraus, other).value, abs=1e-8)
    np.save("other.npy", other)
    for _, _, each in objects(kraus):
        assert quantum.diamond_distance(each, other).value == wanted
        assert quantum.diamond_distance(Channel(each), other).value == wanted
    for form, library, array in arrays(kraus):
        declared = Channel(array, form, (into, out), library)
        assert quantum.diamond_distance(declared, other).value == wanted, (form, library)
        pd.DataFrame(array).to_csv("a.csv", index=bool(seed % 2))
        flags = f"--form {form} --convention {library} --form-b kraus"
        if into == out:
            assert command(f"diamond a.csv other.npy {flags}") == wanted, (form, library)
        with pytest.raises(ValueError, match="was read as"):
            quantum.diamond_distance(array, other)
        with pytest.raises(ValueError, match="was read as"):
            quantum.diamond_norm(array)


def test_the_wrong_convention_is_named_where_the_trace_shows_it():
    for form, library, array in arrays(DECAY):
        if form in ("choi", "chi") and not np.allclose(array, matrix_of(DECAY, form)):
            with pytest.raises(ValueError, match=f'convention="{library}"'):
                quantum.diamond_distance(Channel(array, form))
    with pytest.raises(ValueError, match=r'Channel\(array, "chi"\)'):
        quantum.diamond_distance(Channel(matrix_of(DECAY, "chi"), "chi", convention="qiskit"))
    with pytest.raises(ValueError, match="convention must be one of"):
        Channel(DECAY, convention="qetlab")


@pytest.mark.parametrize(
    ("array", "form"),
    [
        (np.diag([1, *[1 - 4e-5] * 3]), "transfer"),
        (np.diag([1, *[1 - 4e-8] * 3]), "transfer"),
        (choi(quantum.amplitude_damping_channel(0.01)), "choi"),
        (np.array([matrix_of(rotation(1, t)[None], "chi") for t in (0.1, 1)]), "chi"),
        (np.diag([1, 1.01, 0.99, 0.98]), "transfer"),
    ],
)
def test_an_undeclared_matrix_is_refused_and_its_form_is_named(array, form):
    for function in quantum.diamond_distance, quantum.diamond_norm, quantum.process_fidelity:
        with pytest.raises(ValueError, match=f"It fits .*a {form} matrix"):
            function(array)


def test_a_list_of_unitaries_is_no_channel():
    gates = [rotation(axis, 0.01) for axis in (1, 2, 3)]
    for function in quantum.diamond_distance, quantum.average_gate_fidelity:
        with pytest.raises(ValueError, match=r"by up to 3.*\(n, 1, d, d\)"):
            function(gates)
    assert quantum.diamond_norm(gates).value == pytest.approx(3)
    with pytest.raises(ValueError, match="more than measurement explains"):
        quantum.process_fidelity(1.1 * np.eye(2))


def test_qutips_maps_keep_their_sizes_and_forms():
    shrinking = qutip.to_super(qutip.Qobj([[1, 0, 0], [0, 1, 0]]))
    for each in shrinking, qutip.to_choi(shrinking):
        assert quantum.diamond_norm(each).value == pytest.approx(1)
    # This one is also what `kraus_to_super` makes of an isometry.
    doubtful = qutip.to_super(qutip.Qobj([[1, 0, 0], [0, 0, 1]]))
    with pytest.raises(ValueError, match="could go from size 3 to 2, or from 2 to 3"):
        quantum.diamond_norm(doubtful)
    assert quantum.diamond_norm(Channel(doubtful, dims=(3, 2))).value == pytest.approx(1)

    identity = qutip.to_super(qutip.qeye(2))
    for scale in 0.5, 0.9, 1:
        pair = qutip.to_stinespring(scale * identity)
        assert quantum.diamond_norm(pair).value == pytest.approx(scale)
    one_sided = qutip.to_stinespring(qutip.spre(qutip.Qobj(np.diag([3, 1]))))
    assert quantum.diamond_norm(one_sided).value == pytest.approx(3)
    with pytest.raises(ValueError, match="super_tensor"):
        quantum.diamond_distance(qutip.tensor(in_qutip(DECAY), identity))
    joint = qutip.super_tensor(in_qutip(DECAY), identity)
    assert quantum.diamond_distance(joint).value == pytest.approx(0.2)


def test_cirqs_gates_circuits_and_channels(rng):
    p, q = cirq.LineQubit.range(2)

    def distance(a, b=None):
        return quantum.diamond_distance(a, b).value

    assert distance(cirq.Circuit(cirq.X(p)), cirq.Circuit(cirq.Z(p))) == pytest.approx(2)
    assert distance(cirq.Circuit(cirq.X(p)), cirq.Circuit(cirq.X(q))) == pytest.approx(2)
    assert distance(cirq.CNOT(p, q), cirq.CNOT(q, p)) > 1.7
    assert distance(cirq.CNOT(p, q), cirq.CNOT) < 1e-14
    assert distance(cirq.amplitude_damp(0.1), DECAY) < 1e-14
    assert distance([cirq.S, cirq.Z]) == pytest.approx([np.sqrt(2), 2])

    gate = unitary(rng, 4)
    noisy = cirq.Circuit(cirq.MatrixGate(gate)(p, q), cirq.amplitude_damp(0.1)(q), cirq.S(p))
    assert distance(noisy, np.kron(np.diag([1, 1j]), DECAY) @ gate) < 1e-13
    with pytest.raises(ValueError, match="measurement"):
        distance(cirq.Circuit(cirq.X(p), cirq.measure(p)))
    with pytest.raises(ValueError, match="not a state"):
        bures.fidelity(noisy, noisy)


def test_an_unknown_object_is_not_cast_to_numbers():
    class Qubit:
        def __complex__(self):
            return 1 + 0j

    with pytest.raises(ValueError, match="must hold numbers"):
        quantum.diamond_distance([[Qubit()]])
    with pytest.raises(ValueError, match="pyGSTi"):
        quantum.diamond_distance(
            pygsti.modelmembers.operations.StaticArbitraryOp(matrix_of(HADAMARD[None], "transfer"))
        )


def test_pauli_labels_decide_the_order():
    gate = rotation(1, 0.3)
    table = pd.DataFrame(matrix_of(gate[None], "transfer"), [*"IXYZ"], [*"IXYZ"])
    shuffled = table.loc[[*"IZXY"], [*"IZXY"]]
    for a, b in itertools.product(
        [shuffled, table.loc[[*"IZXY"]]], [Channel(table, "transfer"), gate]
    ):
        assert quantum.diamond_distance(Channel(a, "transfer"), b).value < 1e-14
    with pytest.raises(ValueError, match="labelled by Pauli operators"):
        quantum.diamond_distance(table)
    shuffled.rename(index=str.lower, columns=str.lower).to_csv("a.csv")
    np.save("b.npy", gate)
    assert command("diamond a.csv b.npy --form transfer --form-b kraus") < 1e-14
    assert quantum.diamond_distance(Channel(bures.load("a.csv"), "transfer"), gate).value < 1e-14


def test_other_labels_put_two_gates_in_one_order(rng):
    table = pd.DataFrame(unitary(rng, 3), [*"abc"], [*"abc"])
    assert quantum.diamond_distance(table, table.loc[[*"cab"], [*"cab"]]).value < 1e-14


@pytest.mark.parametrize(("header", "index"), [(True, False), (False, True), (True, True)])
def test_pandas_counting_is_no_part_of_a_gate(header, index):
    for name, angle in ("u", 0.3), ("v", 0.5):
        pd.DataFrame(rotation(2, angle).real).to_csv(name, header=header, index=index)
    assert command("diamond u v") == pytest.approx(2 * np.sin(0.1))


def test_a_first_row_that_could_be_either_needs_the_users_word():
    pd.DataFrame(PAULIS[1].real.astype(int)).to_csv("x", index=False)
    with pytest.raises(ValueError, match="--header or --no-header"):
        command("diamond x --norm")
    assert command("diamond x --header") == pytest.approx(2)
    assert command("diamond x --norm --no-header") == pytest.approx(2)


def test_a_cell_of_left_and_right_operators_is_refused():
    def saved(operators, shape):
        cell = np.empty(len(operators), object)
        cell[:] = list(operators)
        savemat("cell.mat", {"phi": cell.reshape(shape)})

    saved([np.eye(2), np.eye(2), HADAMARD, -HADAMARD], (2, 2))
    with pytest.raises(ValueError, match="left and right"):
        command("diamond cell.mat --norm")
    for shape in (1, 2), (2, 1):
        saved(DECAY, shape)
        assert command("diamond cell.mat") == pytest.approx(0.2)


@pytest.mark.parametrize("size", [2, 4])
def test_a_leak_counts_against_the_average_fidelity(rng, size):
    assert quantum.average_gate_fidelity(np.sqrt(0.99) * np.eye(size)) == pytest.approx(0.99)
    # The six eigenstates of the Paulis average as all pure states do.
    kraus = random_channel(rng, 2, 2, 4)[:3]
    kets = np.concatenate([np.linalg.eigh(pauli).eigenvectors.T for pauli in PAULIS[1:]])
    overlaps = np.einsum("si,kij,sj->sk", kets.conj(), kraus, kets)
    assert quantum.average_gate_fidelity(kraus) == pytest.approx((abs(overlaps) ** 2).sum() / 6)


def test_a_measured_channel_against_a_gate_that_is_not_exact(rng):
    noise = 0.01 * gaussian(rng, 4, 4)
    matrix = choi(HADAMARD[None]) + noise + noise.conj().T
    measured, wanted = Channel(matrix, "choi"), np.vdot(choi(HADAMARD[None]), matrix).real / 4
    evolved = qutip.propagator(qutip.Qobj(HADAMARD), np.pi / 2)
    as_channel = qutip.propagator(qutip.liouvillian(qutip.Qobj(HADAMARD)), np.pi / 2)
    for gate in HADAMARD.round(8), HADAMARD.round(12), evolved, as_channel:
        assert quantum.process_fidelity(measured, gate) == pytest.approx(wanted, abs=1e-5)
    circuit = QuantumCircuit(1)
    circuit.h(0)
    assert quantum.process_fidelity(measured, [circuit] * 2) == pytest.approx([wanted] * 2)


def test_many_kraus_operators_are_reduced_before_they_are_paired(rng):
    a, b = (random_channel(rng, 2, 2, 100_000) for _ in range(2))  # Their pairs would take 160 GB.
    expected = bures.fidelity(choi(a), choi(b)) / 4
    assert quantum.process_fidelity(a, b) == pytest.approx(expected)
