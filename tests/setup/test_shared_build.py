"""The tests' wheel reuses what `cargo test` has compiled, without which `./x test` takes many minutes longer."""

import subprocess
from pathlib import Path


def libraries_of_the_simulation(*selection):
    """Each library below photism-sim, with the features that it has in a build of `selection`."""
    command = ["cargo", "tree", "--locked", "--no-dedupe", "--prefix=depth", "--format=:{p} {f}", *selection]
    tree = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
    rows = [(int(depth), name) for depth, name in (line.split(":", 1) for line in tree.splitlines() if line)]
    start = next(i for i, (depth, name) in enumerate(rows) if depth > 0 and name.startswith("photism-sim "))
    end = next(i for i in range(start + 1, len(rows)) if rows[i][0] <= rows[start][0])
    return {name for _, name in rows[start:end]}


def test_both_builds_switch_on_the_same_features():
    wheel = libraries_of_the_simulation(
        "--package=photism-python", "--features=bundled-hdf5,as-tested", "--edges=no-dev"
    )
    assert any(name.startswith("serde ") for name in wheel)
    assert wheel - libraries_of_the_simulation() == set()
