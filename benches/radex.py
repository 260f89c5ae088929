"""Times `photism lines` beside RADEX on random states of CO, on one core, and compares their lines.

pip install spectralradex 'numpy<2'; python benches/radex.py target/release/photism
"""

import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from spectralradex import radex

STATES, FOR_RADEX = 20_000, 200
RANGES = {"T": (10, 300), "column": (1e13, 1e19), "fwhm_kms": (0.3, 10), "n_H2": (1e2, 1e7)}

random = np.random.default_rng(1)
states = pd.DataFrame({name: np.exp(random.uniform(*np.log(ends), STATES)) for name, ends in RANGES.items()})
with tempfile.TemporaryDirectory() as folder:
    states.to_csv(path := Path(folder) / "states.csv", index=False)
    start = time.perf_counter()
    arguments = [sys.argv[1], "lines", str(path), "--species", "CO", "--threads", "1", "--timing"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    ours = (time.perf_counter() - start) / STATES
solver = float(done.stderr.split("solver_seconds=")[1]) / STATES
lines = pd.read_csv(io.StringIO(done.stdout))["T_R"].to_numpy().reshape(STATES, -1)

seconds, errors = [], []
for (temperature, column, fwhm, h2), got in zip(states.to_numpy()[:FOR_RADEX], lines, strict=False):
    state = {"tkin": temperature, "cdmol": column, "linewidth": fwhm, "h2": h2, "p-h2": h2 / 4, "o-h2": 3 * h2 / 4}
    start = time.perf_counter()
    result = radex.run(radex.get_default_parameters() | state | {"fmax": 1e4})
    seconds.append(time.perf_counter() - start)
    if result is not None and result["tau"].min() > -0.01:
        expected = result["T_R (K)"].to_numpy()
        errors.extend(abs(got[expected > 1e-3] / expected[expected > 1e-3] - 1))

print(f"RADEX, per state: {1e6 * np.mean(seconds):.0f} µs in the mean, {1e6 * np.median(seconds):.0f} µs in the median")
print(f"Photism, per state: {1e6 * ours:.0f} µs in all, {1e6 * solver:.0f} µs in its solver")
print(f"T_R of {len(errors)} lines: 95% within {np.quantile(errors, 0.95):.2%}, all within {max(errors):.2%}")
