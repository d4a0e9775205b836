"""Files as Octave and h5py write them."""

import subprocess

import h5py
import numpy as np
import pytest
from extras import needs

import bures

RHO = np.array([[0.5, 0.125 + 0.25j], [0.125 - 0.25j, 0.5]])
SAVED = """
rho = [0.5, 0.125 + 0.25i; 0.125 - 0.25i, 0.5];
wide = [1 2 3; 4 5 6];
stack = cat(3, rho, 2 * rho, eye(2));
thin = sparse([0 1; 2 0]);
letters = ['a'; 'b'; 'c'];
run.rho = 2 * rho; run.name = 'x';
cells = {wide, rho};
"""
EXPECTED = {
    "rho": RHO,
    "wide": [[1, 2, 3], [4, 5, 6]],
    "stack": [RHO, 2 * RHO, np.eye(2)],
    "run.rho": 2 * RHO,
}


def octave(script, folder):
    subprocess.run(["octave-cli", "--eval", SAVED + script], cwd=folder, check=True)


@needs("octave-cli")
@pytest.mark.parametrize("flag", ["-text", "-hdf5", "-v6", "-v7", "-mat-binary"])
def test_each_variable_is_read_as_octave_shows_it(tmp_path, flag):
    octave(f"save {flag} saved", tmp_path)
    for name, expected in EXPECTED.items():
        assert np.array_equal(bures.load(f"{tmp_path}/saved:{name}"), expected)
    if flag != "-text":
        assert np.array_equal(bures.load(f"{tmp_path}/saved:thin"), [[0, 1], [2, 0]])


@needs("octave-cli")
@pytest.mark.parametrize("flag", ["-v4", "-ascii", "-ascii -double -tabs", "-float-hdf5", "-v7"])
def test_formats_that_hold_less(tmp_path, flag):
    name = "saved.mat" if flag == "-v4" else "saved"  # Version 4 has no mark but its name.
    octave(f"a = [1 2; 3 4]; save {flag} {name} a {'letters' * (flag == '-v7')}", tmp_path)
    assert np.array_equal(bures.load(tmp_path / name), [[1, 2], [3, 4]])


@needs("octave-cli")
@pytest.mark.parametrize(
    ("flag", "advice"), [("-binary", "save -v7"), ("-float-binary", "save -v7"), ("-zip", "unpack")]
)
def test_the_other_formats_are_refused_with_a_way_out(tmp_path, flag, advice):
    octave(f"save {flag} saved rho", tmp_path)
    with pytest.raises(ValueError, match=advice):
        bures.load(tmp_path / "saved")


@pytest.mark.parametrize("fields", [("re", "im"), ("Real", "Imag")])
def test_complex_fields(tmp_path, fields):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file["rho"] = RHO.view([(name, float) for name in fields])
    assert np.array_equal(bures.load(path), RHO)


def test_one_unreadable_entry_blocks_no_other(tmp_path):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file["rho"] = RHO
        file.create_dataset("null", (1,), h5py.ref_dtype)
        file.create_dataset("row", (1,), h5py.regionref_dtype)[0] = file["rho"].regionref[0, :]
        file["größe".encode("latin-1")] = np.eye(3)
        # A private filter, which no installation has.
        packed = file.create_dataset(
            "packed", (2, 2), float, chunks=(2, 2), compression=256, allow_unknown_filter=True
        )
        packed.id.write_direct_chunk((0, 0), b"12345678")
    assert np.array_equal(bures.load(f"{path}:rho"), RHO)
    assert np.array_equal(bures.load(f"{path}:größe"), np.eye(3))
    with pytest.raises(ValueError, match="region"):
        bures.load(f"{path}:row")
    with pytest.raises(ValueError, match="filter 256"):
        bures.load(f"{path}:packed")
