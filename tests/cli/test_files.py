import io
import pickle
import sys
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.lib import format as npy
from samples import gaussian
from scipy import sparse
from scipy.io import savemat

from bures._files.read import read_array
from bures._files.text import TextOptions
from bures._files.write import SUFFIXES, write_array

REAL = np.array([[0.75, -0.125], [-0.125, 0.25]])
COMPLEX = np.array([[0.5, 0.1 + 0.3j], [0.1 - 0.3j, 0.5]])


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "input.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_array(str(path), TextOptions(**options))

    return read


@pytest.mark.parametrize(
    "text",
    [
        "0.75,-0.125\n-0.125,0.25",
        "0.75, -0.125\r\n\r\n-0.125, 0.25\r\n\r\n",
        "0,75;-0,125\n-0,125;0,25\n",
        "0,75\t-0,125\r-0,125\t0,25\r",
        "0,75 -0,125\n-0,125 0,25\n",
        '"0,75","-0,125"\n"-0,125","0,25"\n',
        "sep=;\nState 2;;\n;;\n;0,75;\u22120,125;\n;\u22120,125;0,25;\n".replace(
            "State 2;;", ";State 2;"
        ),
        "# saved by NumPy\n7.5e-01 -1.25e-01\n-1.25e-01 2.5e-01\n",
        "   7.5000000e-01\t  -1.2500000e-01\t\n  -1.2500000e-01\t   2.5000000e-01\t\n",
        "Run 7\n0.75 -0.125\n-0.125 0.25\n",
        "Density matrix, run 7\n\n,H,V\nH,0.75,-0.125\nV,-0.125,0.25\n",
        "id,a,b\n1,0.75,-0.125\n2,-0.125,0.25\n",
        "id,0,1\n0,0.75,-0.125\n1,-0.125,0.25\n",
        '"V1" "V2"\n"1" 0.75 -0.125\n"2" -0.125 0.25\n',
        "[[ 0.75  -0.125]\n [-0.125  0.25 ]]",
        "[[0.75, -0.125], [-0.125, 0.25]]",
        "[0.75 -0.125; -0.125 0.25]",
        pd.DataFrame(REAL).to_string(),
    ],
)
def test_real_text(read, text):
    assert np.array_equal(read(text), REAL)


@pytest.mark.parametrize(
    "text",
    [
        "0.5+0i,0.1+0.3i\n0.1-0.3i,0.5+0i\n",
        " (0.5+0j) (0.1+0.3j)\n (0.1+-0.3j) (0.5+0j)\n",
        "rho =\n\n  0.5000 + 0.0000i   0.1000 + 0.3000i\n  0.1000 - 0.3000i   0.5000 + 0.0000i\n",
        "0,5;0,1+0,3i\n0,1-0,3i;0,5\n",
        str(COMPLEX),
    ],
)
def test_complex_text(read, text):
    assert np.array_equal(read(text), COMPLEX)


def test_a_purely_imaginary_cell_stays_its_own(read):
    expected = [[0.5, -0.3j], [0.3j, 0.5]]
    for text in "0.5 -0.3j\n0.3j 0.5\n", "0.5,-0.3i\n0.3i,0.5\n", "0.5, -0.3i\n0.3i, 0.5\n":
        assert np.array_equal(read(text), expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    assert np.array_equal(read("Größe\n0.75,-0.125\n-0.125,0.25\n".encode(encoding)), REAL)


@pytest.mark.parametrize("size", [2, 3, 12])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
@pytest.mark.parametrize("real", [True, False])
def test_what_pandas_writes(read, rng, size, header, index, sep, decimal, real):
    matrix = gaussian(rng, size, size, real=real)
    text = pd.DataFrame(matrix).to_csv(header=header, index=index, sep=sep, decimal=decimal)
    assert np.array_equal(read(text), matrix)


def test_whole_numbers_are_not_taken_for_labels(read):
    for matrix in [[0, 1], [1, 0]], [[1, 2], [2, 5]], [[1, 2, 3], [2, 5, 6], [3, 6, 10]]:
        assert read("\n".join(",".join(map(str, row)) for row in matrix)).tolist() == matrix


def test_numeric_labels_need_the_users_word(read):
    text = ",500,600\n500,0.75,-0.125\n600,-0.125,0.25\n"
    with pytest.raises(ValueError, match="--header"):
        read(text)
    assert np.array_equal(read(text, header=True), REAL)


def test_vectors(read):
    assert read("0.6\n0.8\n").tolist() == [[0.6], [0.8]]
    assert read("0.6,0.8\n").tolist() == [[0.6, 0.8]]
    assert read(",0\n0,0.6\n1,0.8\n").tolist() == [[0.6], [0.8]]
    assert read("0\n0.6\n0.8\n", header=True).tolist() == [[0.6], [0.8]]
    assert read("0\n0.6\n0.8\n", header=False).tolist() == [[0], [0.6], [0.8]]


def test_thousands(read):
    assert read("1.234,5;1\n1;2\n")[0, 0] == read('"1,234.5",1\n1,2\n')[0, 0] == 1234.5
    assert read("1,234\t1\n1\t2\n", decimal=".")[0, 0] == 1234
    assert read("1,234\t1\n1\t2\n", decimal=",")[0, 0] == 1.234


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no numbers"),
        ("hello\nworld\n", "line 1: 'hello' is not a number"),
        ("0.5x,0.1\n0.1,0.5\n", "line 1, column 1: '0.5x' is not a number"),
        ("NA,0.1\n0.1,0.5\n", "line 1, column 1: 'NA' is not a number"),
        ("#N/A,0.1\n0.1,0.5\n", "line 1, column 1: '#N/A' is not a number"),
        (",0.1\n0.1,0.5\n", "line 1, column 1: the cell is empty"),
        ("1,0\n\n0,nan\n", "line 3, column 2: 'nan' is not finite"),
        ("1,0,0\n0,1\n0,0,1\n", "line 2 has 2 numbers, but line 1 has 3"),
        ("1,0.5,0\n0.5,1,0\n", "2 x 3, which is neither square"),
        ("1,234\t1\n1\t2\n", "line 1, column 1.*--decimal"),
        ("0,5;0.1\n0,1;0,5\n", "line 1, column 2.*decimal mark"),
        ("0\n0.6\n0.8\n", "line 1.*--no-header"),
        ("1.0e-03 *\n1 0\n0 1\n", "line 1.*MATLAB display"),
        (",b,a\na,1,2\nb,2,1\n", "line 1: the columns are not in the order"),
        (pickle.dumps(REAL), "pickle"),
        (b"\x93NUMPY\x01", "EOF"),
        (b"PK\x03\x04broken", "damaged"),
        (b"MATLAB 5.0 MAT-file", "damaged"),
        (bytes(range(128)) * 9, "neither text nor"),
    ],
)
def test_errors_name_the_file_the_place_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=rf"input\.csv: .*{message}"):
        read(content)


def test_object_arrays_are_not_unpickled(read):
    np.save(stream := io.BytesIO(), np.array([{}]))
    with pytest.raises(ValueError, match="pickles are never loaded"):
        read(stream.getvalue())


def test_a_huge_array_is_refused_from_its_header(read, tmp_path):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    npy.write_array_header_1_0(plain := io.BytesIO(), header)
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("a.npy", plain.getvalue())
    savemat(matlab := io.BytesIO(), {"a": sparse.eye(10**5).tocsc()})
    with h5py.File(hdf5 := io.BytesIO(), "w") as file:
        file.create_dataset("a", (10**6, 10**6), float, chunks=True).attrs["MATLAB_class"] = (
            b"double"
        )
    for stream in plain, zipped, matlab, hdf5:
        with pytest.raises(ValueError, match="past the limit of 134,217,728"):
            read(stream.getvalue())


@pytest.mark.parametrize("count", [2, 3])
def test_matlab_stacks_are_last_even_when_cubic(rng, tmp_path, count):
    stack = gaussian(rng, count, 3, 3)
    in_matlab = np.moveaxis(stack, 0, -1)
    savemat(tmp_path / "old.mat", {"X": in_matlab, "note": "text"})
    with h5py.File(tmp_path / "new.mat", "w", userblock_size=512) as file:
        file["X"] = np.rec.fromarrays([in_matlab.T.real, in_matlab.T.imag], names="real,imag")
        file["X"].attrs["MATLAB_class"] = np.bytes_("double")
    with (tmp_path / "new.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    for name in "old.mat", "new.mat":
        assert np.array_equal(read_array(str(tmp_path / name), TextOptions()), stack)


def test_one_array_of_several_is_picked_by_name(tmp_path):
    np.savez(path := tmp_path / "two.npz", a=REAL, b=COMPLEX)
    assert np.array_equal(read_array(f"{path}:b", TextOptions()), COMPLEX)
    with pytest.raises(ValueError, match="the arrays a, b; pick one with FILE:NAME"):
        read_array(str(path), TextOptions())


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_what_is_written_reads_back(rng, tmp_path, suffix):
    shape = (3, 3) if suffix in (".csv", ".txt") else (2, 3, 3)
    array, path = gaussian(rng, *shape), tmp_path / f"out{suffix}"
    write_array(path, array)
    assert np.array_equal(read_array(str(path), TextOptions()), array)
    assert list(tmp_path.iterdir()) == [path]


def test_a_missing_package_is_not_blamed_on_the_file(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "charset_normalizer", None)
    with pytest.raises(ImportError, match="charset_normalizer"):
        read("1,0\n0,1\n")
