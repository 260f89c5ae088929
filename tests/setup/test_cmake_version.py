"""Which requests of `find_package` an installed version serves."""

import subprocess
from pathlib import Path

import pytest

TEMPLATE = Path(__file__).parents[2] / "crates/capi/packaging/photism-config-version.cmake"
# For each installed version, the requests that it serves and those that it refuses.
REQUESTS = {
    "0.2.3": (
        ["", "0", "0.1", "0.2", "0.2.1", "0.2.3 EXACT", "0.1...<0.3", "0.1...0.2.3", "0.2.3...1"],
        ["0.2.4", "0.3", "1", "0.2 EXACT", "0.1...<0.2.3", "0.1...0.2", "0.3...0.4"],
    ),
    "0.3.0": (["0.2.9", "0.3 EXACT", "0.1...0.3"], ["0.1...<0.3"]),
    "1.10.0": (["0.10", "1", "1.2", "1.10", "0.1...<2"], ["1.11", "2", "1.2 EXACT", "1...<1.9"]),
}


@pytest.mark.parametrize("installed", REQUESTS)
def test_requests(installed, tmp_path):
    served, refused = REQUESTS[installed]
    (tmp_path / "photism-config.cmake").touch()
    (tmp_path / TEMPLATE.name).write_text(TEMPLATE.read_text().replace("@VERSION@", installed))
    found = []
    for request in served + refused:
        script = f'find_package(photism {request} CONFIG QUIET PATHS "{tmp_path}" NO_DEFAULT_PATH)\n'
        (tmp_path / "find.cmake").write_text(script + 'message("${photism_FOUND}")\n')
        done = subprocess.run(["cmake", "-P", tmp_path / "find.cmake"], capture_output=True, text=True, check=True)
        if {"1\n": True, "0\n": False}[done.stderr]:
            found.append(request)
    assert found == served
