"""Times the package from Python, beside pylinkage and beside the same formulas in NumPy.

    pip install . pylinkage numba
    python python/benchmark.py

It prints the tables of docs/performance.md. Rivals take turns, and each keeps its best time.
"""

import importlib
import math
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import kinemacro

CASES = Path(__file__).parents[1] / "tests/cases/dyads"
SAMPLES, ROUNDS, SPEED, ACCELERATION = 100_000, 15, 10.0, 3.0
#: NumPy also runs in pieces of this size, whose temporaries stay in the cache.
PIECE = 8192

Array = NDArray[np.float64]
#: x, y, and their first and second rates.
Motion = tuple[Any, ...]


@dataclass(frozen=True)
class Joint:
    """A point at two distances from earlier ones, on their left if `side` is 1. A `rigid` one is on their link."""

    name: str
    ends: tuple[str, str]
    lengths: tuple[float, float]
    side: float
    rigid: bool = False


@dataclass(frozen=True)
class Case:
    name: str
    ground: dict[str, tuple[float, float]]
    crank: tuple[str, float]
    joints: list[Joint]

    def moving(self) -> list[str]:
        return [self.crank[0], *(joint.name for joint in self.joints)]


C_TO_P = math.sqrt(0.05**2 + 0.12**2 - 2 * 0.05 * 0.12 * math.cos(math.pi / 6))
CRANK_ROCKER = Case(
    "crank_rocker",
    {"A": (0, 0), "D": (0.1, 0)},
    ("B", 0.04),
    [Joint("C", ("B", "D"), (0.12, 0.08), 1), Joint("P", ("B", "C"), (0.05, C_TO_P), 1, rigid=True)],
)
JANSEN = Case(
    "jansen",
    {"O": (0, 0), "Z": (-38, -7.8)},
    ("M", 15),
    [
        Joint("U", ("M", "Z"), (50, 41.5), -1),
        Joint("L", ("M", "Z"), (61.9, 39.3), 1),
        Joint("W", ("Z", "U"), (40.1, 55.8), 1, rigid=True),
        Joint("K", ("W", "L"), (39.4, 36.7), -1),
        Joint("T", ("L", "K"), (49, 65.7), 1, rigid=True),
    ],
)


def less(a: Any, b: Any) -> Any:
    """a - b. The rates of the ground cost nothing, as in formulas that are written out by hand."""
    return a if isinstance(b, int) and b == 0 else a - b


def dyad(joint: Joint, one: Motion, other: Motion) -> Motion:
    (a, b), dx, dy = joint.lengths, other[0] - one[0], other[1] - one[1]
    per_square = 1 / (dx * dx + dy * dy)
    along = 0.5 + 0.5 * (a * a - b * b) * per_square
    across = np.sqrt(a * a * per_square - along * along)
    ux, uy = (
        (along * dx - across * dy, along * dy + across * dx)
        if joint.side > 0
        else (along * dx + across * dy, along * dy - across * dx)
    )
    wx, wy = ux - dx, uy - dy
    per_area = 1 / (ux * wy - uy * wx)
    vx, vy = less(one[2], other[2]), less(one[3], other[3])
    omega, other_omega = (vx * wx + vy * wy) * -per_area, (vx * ux + vy * uy) * per_area
    square, other_square = omega * omega, other_omega * other_omega
    ax, ay = one[4] - square * ux, one[5] - square * uy
    alpha = -(less(ax, other[4]) * wx + less(ay, other[5]) * wy + other_square * (b * b)) * per_area
    return one[0] + ux, one[1] + uy, one[2] - omega * uy, one[3] + omega * ux, ax - alpha * uy, ay + alpha * ux


def carried(joint: Joint, one: Motion, other: Motion, span: float) -> Motion:
    a, b = joint.lengths
    along = 0.5 + 0.5 * (a * a - b * b) / span**2
    across, found = joint.side * math.sqrt(a * a / span**2 - along * along), []
    for at in (0, 2, 4):
        dx, dy = less(other[at], one[at]), less(other[at + 1], one[at + 1])
        x, y = along * dx - across * dy, along * dy + across * dx
        found += [x, y] if isinstance(one[at], int) and at else [one[at] + x, one[at + 1] + y]
    return tuple(found)


def with_numpy(case: Case, q: Array, qd: Array | float, qdd: Array | float) -> dict[str, Motion]:
    points: dict[str, Motion] = {name: (float(x), float(y), 0, 0, 0, 0) for name, (x, y) in case.ground.items()}
    x, y, square = case.crank[1] * np.cos(q), case.crank[1] * np.sin(q), qd * qd
    points[case.crank[0]] = (x, y, -y * qd, x * qd, -y * qdd - x * square, x * qdd - y * square)
    spans = {
        frozenset((joint.name, end)): it
        for joint in case.joints
        for end, it in zip(joint.ends, joint.lengths, strict=True)
    }
    for joint in case.joints:
        one, other = (points[end] for end in joint.ends)
        points[joint.name] = (
            carried(joint, one, other, spans[frozenset(joint.ends)]) if joint.rigid else dyad(joint, one, other)
        )
    return points


def with_numpy_in_pieces(case: Case, q: Array, qd: Array | float, qdd: Array | float) -> dict[str, Motion]:
    names = case.moving()
    out = np.empty((len(names), 6, len(q)))
    for piece in (slice(start, start + PIECE) for start in range(0, len(q), PIECE)):
        points = with_numpy(case, q[piece], *(it[piece] if isinstance(it, np.ndarray) else it for it in (qd, qdd)))
        for rows, name in zip(out, names, strict=True):
            for row, values in zip(rows, points[name], strict=True):
                row[piece] = values
    return dict(zip(names, map(tuple, out), strict=True))


def with_pylinkage(case: Case, start: kinemacro.State) -> Callable[[], Any]:
    importlib.import_module("numba")  # Without it pylinkage would quietly run interpreted.
    actuators, components, dyads, simulation = (
        importlib.import_module(f"pylinkage.{name}") for name in ("actuators", "components", "dyads", "simulation")
    )
    # It steps the crank itself, at one speed and acceleration for a whole run.
    step, parts = math.tau / SAMPLES, {name: components.Ground(*map(float, at)) for name, at in case.ground.items()}
    crank = actuators.Crank(next(iter(parts.values())), case.crank[1], angular_velocity=step, initial_angle=-step)
    every, parts[case.crank[0]] = [*parts.values(), crank], crank.output
    for joint in case.joints:
        ends, (x, y) = [parts[end] for end in joint.ends], start[joint.name].position
        if joint.rigid:
            along, arm = (
                complex(*(start[it].position - start[joint.ends[0]].position)) for it in (joint.ends[1], joint.name)
            )
            every.append(dyads.FixedDyad(*ends, joint.lengths[0], float(np.angle(arm / along))))
        else:
            every.append(dyads.RRRDyad(*ends, *joint.lengths, x=x, y=y))
        parts[joint.name] = every[-1]
    linkage = simulation.Linkage(every)
    linkage.set_input_velocity(crank, omega=SPEED, alpha=ACCELERATION)
    return lambda: linkage.step_fast_with_kinematics(iterations=SAMPLES)


def best_times(contenders: dict[str, Callable[[], object]], calls: int = 1) -> dict[str, float]:
    best = dict.fromkeys(contenders, math.inf)
    for _ in range(ROUNDS):
        for name, work in contenders.items():
            work()
            start = time.perf_counter()
            for _ in range(calls):
                work()
            best[name] = min(best[name], (time.perf_counter() - start) / calls)
    return best


def many(case: Case, mechanism: kinemacro.Mechanism, has_arrays: bool) -> list[str]:
    q, names = np.linspace(0, math.tau, SAMPLES, endpoint=False, dtype=np.float64), case.moving()
    qd, qdd = (np.full(SAMPLES, it) if has_arrays else it for it in (SPEED, ACCELERATION))

    def read(state: kinemacro.State) -> list[tuple[Array, ...]]:
        return [(state[name].position, state[name].velocity, state[name].acceleration) for name in names]

    pylinkage = with_pylinkage(case, mechanism.position(0.0))
    ours = np.array([np.hstack(it) for it in read(mechanism.acceleration(q, qd, qdd))])
    theirs = [
        np.transpose([rival(case, q, qd, qdd)[name] for name in names], (0, 2, 1))
        for rival in (with_numpy, with_numpy_in_pieces)
    ]
    for found in [*theirs, np.concatenate(pylinkage(), axis=-1).transpose(1, 0, 2)[len(case.ground) :]]:
        np.testing.assert_allclose(found, ours, rtol=0, atol=1e-8 * np.abs(ours).max())

    def with_threads(count: int | None, named: list[str]) -> Callable[[], object]:
        def work() -> object:
            kinemacro.set_threads(count)
            return read(mechanism.acceleration(q, qd, qdd, read=named))

        return work

    ways = {"with arrays of rates" if has_arrays else "with `read=`": with_threads(None, names)}
    if not has_arrays:
        ways |= {"on one thread": with_threads(1, names), "without `read=`": with_threads(None, [])}
    rivals = {
        "pylinkage": pylinkage,
        "NumPy": lambda: with_numpy(case, q, qd, qdd),
        "pieces": lambda: with_numpy_in_pieces(case, q, qd, qdd),
    }
    best = best_times(ways | rivals)
    ratios = {way: " | ".join(f"{best[rival] / best[way]:.1f}" for rival in rivals) for way in ways}
    return [f"| {case.name} | {way} | {best[way] / SAMPLES * 1e9:.0f} | {ratios[way]} |" for way in ways]


def one(case: Case, mechanism: kinemacro.Mechanism) -> str:
    call = "mechanism.acceleration(0.7, 10.0, 3.0)"
    reads = ["", f".{case.joints[-1].name}.acceleration"]
    best = best_times({it: eval(f"lambda: {call}{it}", {"mechanism": mechanism}) for it in reads}, calls=5000)
    return f"| {case.name} | {' | '.join(f'{it * 1e6:.1f}' for it in best.values())} |"


def start_up(then: str) -> float:
    path = str(CASES / "crank_rocker.mech")
    work = f"import kinemacro; four_bar = kinemacro.load({path!r}); {then}"
    script = f"import time; start = time.perf_counter(); {work}; print(time.perf_counter() - start)"
    return min(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(10))


def main() -> None:
    cases = [(case, kinemacro.load(CASES / f"{case.name}.mech")) for case in (CRANK_ROCKER, JANSEN)]
    print("| Mechanism | Call | ns a sample | pylinkage | NumPy | NumPy in pieces |")
    print("|---|---|--:|--:|--:|--:|")
    print(*(row for it in cases for has_arrays in (False, True) for row in many(*it, has_arrays)), sep="\n")
    print("\n| One pose, µs | The call | With one joint's acceleration |\n|---|--:|--:|")
    print(*(one(*it) for it in cases), sep="\n")
    print(f"\nImport and compile: {start_up('pass'):.2f} s.")
    print(f"With a first array, which imports NumPy: {start_up('four_bar.position(0).C.position'):.2f} s.")
    print(", ".join(f"{name} {version(name)}" for name in ("numpy", "pylinkage", "numba")))


if __name__ == "__main__":
    main()
