"""The installed wheel stands alone. The workflow for wheels runs this on each platform, with only pytest and h5py."""

import ctypes
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import h5py
import numpy as np
from photism import _native

CASE = """
[grid]
cells = [8, 8, 8]
min = ["0 pc", "0 pc", "0 pc"]
max = ["1 pc", "1 pc", "1 pc"]

[time]
end = "1 kyr"

[gas]
file = "gas.h5"

[output]
compress = true
"""


def test_the_command_reads_and_writes_compressed_files(tmp_path):
    density = np.linspace(1e-24, 2e-24, 512).reshape(8, 8, 8)
    with h5py.File(tmp_path / "gas.h5", "w") as file:
        file.create_dataset("density", data=density, compression="gzip")
        file.create_dataset("temperature", data=np.full((8, 8, 8), 100.0), compression="lzf")
    (tmp_path / "case.toml").write_text(CASE)
    command = Path(sysconfig.get_path("scripts")) / "photism"
    subprocess.run([command, "run", "case.toml", "--out", "out"], cwd=tmp_path, check=True)
    with h5py.File(tmp_path / "out/snapshot_0000.h5") as file:
        (grid,) = file["data"].values()
        assert grid["density"].compression == "gzip"
        np.testing.assert_allclose(grid["density"][...].T, density, rtol=1e-6)


def test_hdf5_is_neither_needed_nor_exported():
    lister = ["otool", "-L"] if sys.platform == "darwin" else ["ldd"]
    libraries = subprocess.check_output([*lister, _native.__file__], text=True)
    assert not any(name in libraries for name in ["libhdf5", "libz.", "libz-", "libsz"]), libraries
    # An exported name could take the place of that in h5py's own HDF5.
    module = ctypes.CDLL(_native.__file__)
    assert hasattr(module, "PyInit__native")
    assert not any(hasattr(module, name) for name in ["H5open", "H5Fopen", "inflate", "lzf_compress"])


def test_the_licences_of_what_is_linked_come_along():
    texts = {file.name: file.read_text() for file in metadata.files("photism") if file.name.startswith("LICENSE")}
    assert set(texts) == {"LICENSE-APACHE", "LICENSE-MIT", "LICENSE-THIRD-PARTY"}
    for holder in ["The HDF Group", "zlib/LICENSE", "Marc Alexander Lehmann", "Bitstream", "Julian R Seward"]:
        assert holder in texts["LICENSE-THIRD-PARTY"], holder
