"""`./x` on a bare machine, where sudo, curl and apt-get only note that they were called."""

import os
import pty
import select
import shutil
import subprocess
from pathlib import Path

import pytest

X = Path(__file__).parents[2] / "x"
# What is missing, and the first thing that is run to install it.
LACKS = [("cc", "sudo apt-get update"), ("cargo", "curl --proto")]


def build_without(missing, folder, answer):
    """Runs `./x build` at a terminal where `answer` is typed, or without one. Returns its code, words and calls."""
    calls = folder / "calls"
    calls.touch()
    mocks = {name: f'echo "{name} $*" >>{calls}; exit 1' for name in ("sudo", "curl", "apt-get")}
    mocks |= {"id": "echo 1000", "pkg-config": "", "cc": "", "cargo": "echo cargo 1.999.0"}
    del mocks[missing]
    for name, script in mocks.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    for name in ("bash", "sh", "dirname", "sed"):
        (folder / name).symlink_to(shutil.which(name))
    keyboard, terminal = pty.openpty()
    os.write(keyboard, (answer or "").encode())
    done = subprocess.run(
        [X, "build"],
        env={"PATH": str(folder), "HOME": str(folder)},
        stdin=subprocess.DEVNULL if answer is None else terminal,
        capture_output=True,
        text=True,
        start_new_session=True,
        timeout=60,
        check=False,
    )
    screen = b""
    while select.select([keyboard], [], [], 0.1)[0]:
        screen += os.read(keyboard, 4096)
    os.close(keyboard)
    os.close(terminal)
    return done.returncode, screen.decode() + done.stderr, calls.read_text()


@pytest.mark.parametrize("missing", ["cc", "cargo"])
@pytest.mark.parametrize("answer", ["n\n", "\n", "\x04"])
def test_nothing_is_installed_without_a_yes(missing, answer, tmp_path):
    code, words, calls = build_without(missing, tmp_path, answer)
    assert (code, calls) == (1, "")
    assert "[y/N]" in words and "was not installed" in words


@pytest.mark.parametrize(("missing", "first_call"), LACKS)
@pytest.mark.parametrize("answer", ["y\n", None])
def test_it_goes_on_after_a_yes_and_without_a_terminal(missing, first_call, answer, tmp_path):
    _, words, calls = build_without(missing, tmp_path, answer)
    assert calls.startswith(first_call)
    assert ("[y/N]" in words) == (answer is not None)
