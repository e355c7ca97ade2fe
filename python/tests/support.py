"""The repository's mechanisms, and how results are compared with their expected values."""

import json
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import numpy as np

import kinemacro

ROOT = Path(__file__).parents[2]
CASES = sorted((ROOT / "tests/cases").glob("*/*.mech"))
COMMAND = Path(sysconfig.get_path("scripts"), "kinemacro")

FOUR_BAR = """
param r = 40 mm;
param c = 120 mm;
ground { A: (0, 0), D: (100 mm, 0) }
link crank   { A, B: r }
link coupler { B, C: c }
link rocker  { D, C: 80 mm }
input theta = angle(crank);
output swing = angle(rocker);
assemble { theta: 90 deg, C: (110 mm, 79 mm) }
"""

PENDULUM = """
param m = 2 kg;
param l = 0.5 m;
ground { O }
link bob { O, G: l }
mass bob: m at G;
gravity (0, -9.81);
load push = force(G);
input theta = angle(bob);
assemble { theta: 0 deg }
"""


def case(name: str) -> kinemacro.Mechanism:
    return kinemacro.load(next(path for path in CASES if path.stem == name))


def samples(path: Path) -> Any:
    return json.loads(path.with_suffix(".json").read_text())


def four_bar_pin(theta: Any, r: Any = 0.04, c: Any = 0.12) -> Any:
    """C of FOUR_BAR by the law of cosines, with x and y last. It is NaN where the links do not meet."""
    b = r * np.exp(1j * theta)
    span = 0.1 - b
    with np.errstate(invalid="ignore"):
        turn = np.arccos((c**2 + abs(span) ** 2 - 0.08**2) / (2 * c * abs(span)))
        pin = b + c * np.exp(1j * (np.angle(span) + turn))
    return np.stack([pin.real, pin.imag], axis=-1)


def assert_close(found: Any, expected: Any, tolerance: float = 1e-10, scale: float = 0.0) -> None:
    """Relative to the largest expected value, or to `scale` if that is more."""
    expected = np.asarray(expected, dtype=float)
    assert np.shape(found) == expected.shape
    largest = max(scale, np.nanmax(np.abs(expected), initial=0))
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * largest)


def command(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", check=False)
