"""Remakes the gallery's pictures with the commands that it shows: python pictures.py PROGRAM [EXAMPLE ...]

It prints each run's CPU time on one thread, which the gallery gives as its cost.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parents[1] / "docs"
# The commands that run and draw an example, and the picture below them.
ENTRY = re.compile(r"```sh\nphotism (run .*)\nphotism (plot .*)\n```\n\n!\[.*\]\(pictures/gallery/(\w+)\.png\)")
COLOURS = 128


def cpu_seconds(command: list[str], folder: str) -> float:
    before = os.times()
    if subprocess.run(command, cwd=folder, check=False).returncode != 0:
        sys.exit(f"this failed: {shlex.join(command)}")
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def save_with_palette(source: Path, target: Path) -> None:
    picture = Image.open(source).convert("RGB")
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=2).save(target, optimize=True)


def main(program: str, names: list[str]) -> None:
    entries = {name: (run, plot) for run, plot, name in ENTRY.findall((DOCS / "gallery.md").read_text("utf-8"))}
    if unknown := set(names) - set(entries):
        sys.exit(f"no quick example is called {min(unknown)}; they are {', '.join(entries)}")
    found = shutil.which(program) or sys.exit(f"{program} is not a program")
    program = os.path.abspath(found)
    for name in names or entries:
        run, plot = entries[name]
        with tempfile.TemporaryDirectory() as folder:
            seconds = cpu_seconds([program, *shlex.split(run), "--threads", "1"], folder)
            cpu_seconds([program, *shlex.split(plot)], folder)
            save_with_palette(Path(folder, "runs", name, "plots/slices.png"), DOCS / f"pictures/gallery/{name}.png")
        print(f"{name}: {seconds:.1f} s of CPU time", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
