"""The source packages for PyPI and for Cargo, without compiling them."""

import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CASES = {path.name: path.read_text() for path in ROOT.glob("examples/*.toml")}

pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="packages are made of the files that git lists")


def output(*command, folder=ROOT):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def crates(folder):
    return json.loads(output("cargo", "metadata", "--no-deps", "--format-version=1", folder=folder))["packages"]


def test_the_sdist_fits_its_lock_file_and_has_every_source(tmp_path):
    output("maturin", "sdist", "--out", tmp_path)
    output("tar", "xzf", *tmp_path.glob("*.tar.gz"), folder=tmp_path)
    (unpacked,) = tmp_path.glob("*/PKG-INFO")
    unpacked = unpacked.parent
    output("cargo", "metadata", "--locked", "--format-version=1", folder=unpacked)
    assert all(Path(target["src_path"]).is_file() for crate in crates(unpacked) for target in crate["targets"])
    assert [name for name in output("git", "ls-files", "crates").splitlines() if not (unpacked / name).exists()] == []
    assert {path.name: path.read_text() for path in unpacked.glob("crates/driver/cases/*.toml")} == CASES


def test_every_published_crate_has_its_licences_and_a_readme():
    published = {crate["name"] for crate in crates(ROOT) if crate["publish"] is None}
    assert {"photism", "photism-core"} <= published
    for name in published:
        files = set(output("cargo", "package", "--list", "--allow-dirty", "--package", name).splitlines())
        assert {"LICENSE-APACHE", "LICENSE-MIT", "README.md"} <= files, name
        if name == "photism":
            assert {f"cases/{case}" for case in CASES} <= files
