"""Runs exported mechanisms in MuJoCo, and compares their motions with ours.

    check_mujoco.py COMMAND [NAME...]

The mechanisms are those of tests/cases/dynamics that have a motion, and all in tests/mjcf. The files
are run as they are written: only the controls and the starting speeds are set.
"""

import csv
import json
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import mujoco
import numpy as np
from numpy.typing import NDArray

TESTS = Path(__file__).resolve().parent.parent / "tests"
SECONDS, ROWS = 1.0, 20

# An error is a fraction of the range that its quantity covers. MuJoCo's constraints yield a little, which
# gives up to 2e-5 here, and less with a shorter step. A moving mass that is 1% off gives 7e-4 or more.
TOLERANCE = 1e-4

Array = NDArray[np.float64]
# The time, and the values of quantities by their names.
Row = tuple[float, dict[str, float]]


@dataclass
class Run:
    """A mechanism, how it is started, and its motion if that is known independently."""

    path: Path
    set: dict[str, float] = field(default_factory=dict)
    at: dict[str, float] = field(default_factory=dict)
    speed: dict[str, float] = field(default_factory=dict)
    effort: dict[str, float] = field(default_factory=dict)
    load: dict[str, float | list[float]] = field(default_factory=dict)
    known: list[Row] = field(default_factory=list)
    stand_in: bool = False
    stops: bool = False

    def flags(self, *names: str) -> list[str]:
        """These fields, as flags of the command."""
        return [
            f"--{flag}={name}={','.join(map(str, np.atleast_1d(value)))}"
            for flag in names
            for name, value in getattr(self, flag).items()
        ]

    def controls(self) -> dict[str, float]:
        """By actuator."""
        controls = dict(self.effort)
        for name, value in self.load.items():
            if isinstance(value, list):
                controls[f"{name}.x"], controls[f"{name}.y"] = value
            else:
                controls[name] = value
        return controls


def runs() -> Iterator[Run]:
    for path in sorted(TESTS.glob("cases/dynamics/*.motion.json")):
        start = json.loads(path.read_text())
        known = [
            (row["time"], row["at"] | {f"{name}.velocity": it for name, it in row["speed"].items()})
            for row in start.pop("expect")
        ]
        yield Run(path.with_suffix("").with_suffix(".mech"), known=known, **start)
    starts = tomllib.loads((TESTS / "mjcf/runs.toml").read_text())
    for path in sorted(TESTS.glob("mjcf/*.mech")):
        yield Run(path, **starts[path.stem])


def call(command: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([command, *arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    return done


def simulated(command: str, run: Run) -> list[Row]:
    flags = run.flags("set", "at", "speed", "effort", "load")
    times = [f"--time={SECONDS}", f"--steps={ROWS}", "--tolerance=1e-10"]
    table = csv.DictReader(call(command, "simulate", str(run.path), *times, *flags).stdout.splitlines())
    rows = [{name.split(" [")[0]: float(it) for name, it in row.items() if it and name != "status"} for row in table]
    return [(row.pop("time"), row) for row in rows]


def set_speeds(model: mujoco.MjModel, data: mujoco.MjData, speeds: dict[str, float]) -> None:
    """Finds the joints' speeds that keep the constraints and give the inputs theirs."""
    inputs = [model.numeric(at).name for at in range(model.nnumeric)]

    def response(qvel: Array) -> list[float]:
        data.qvel = qvel
        mujoco.mj_forward(model, data)
        return [*data.efc_vel[: data.ne], *(data.sensor(f"{name}.velocity").data[0] for name in inputs)]

    matrix = np.array([response(unit) for unit in np.eye(model.nv)]).T
    wanted = [0.0] * data.ne + [speeds.get(name, 0.0) for name in inputs]
    data.qvel, _, rank, _ = np.linalg.lstsq(matrix, wanted, rcond=1e-9)
    if rank != model.nv:
        raise RuntimeError("the model has a freedom that the inputs do not settle")


def observed(model: mujoco.MjModel, data: mujoco.MjData) -> dict[str, float]:
    """The inputs, their speeds and the places of the points, named as `simulate` names them."""
    mujoco.mj_forward(model, data)
    values = {model.sensor(at).name: float(data.sensor(at).data[0]) for at in range(model.nsensor)}
    for at in range(model.nnumeric):
        values[model.numeric(at).name] += float(model.numeric(at).data[0])
    for at in range(model.nsite):
        name = model.site(at).name
        values[f"{name}.x"], values[f"{name}.y"], _ = data.site(at).xpos
    return values


def in_mujoco(xml: str, run: Run, times: list[float]) -> list[dict[str, float]]:
    model = mujoco.MjModel.from_xml_string(xml)
    data = mujoco.MjData(model)
    set_speeds(model, data, run.speed)
    for name, value in run.controls().items():
        data.actuator(name).ctrl = value
    rows = []
    for time in times:
        if steps := round((time - data.time) / model.opt.timestep):
            mujoco.mj_step(model, data, nstep=steps)
        rows.append(observed(model, data))
    if data.warning.number.any():
        raise RuntimeError("MuJoCo gives a warning")
    return rows


def worst_error(expected: list[dict[str, float]], found: list[dict[str, float]]) -> tuple[float, str]:
    """The greatest error and its quantity. All coordinates of points share one range."""
    names = [name for name in found[0] if name in expected[0]]
    ours, theirs = (np.array([[row[name] for name in names] for row in rows]) for rows in (expected, found))
    ranges = np.ptp(ours, axis=0)
    is_place = np.array([name.endswith((".x", ".y")) for name in names])
    ranges[is_place] = ranges[is_place].max(initial=0.0)
    errors = np.abs(ours - theirs).max(axis=0) / ranges
    return float(errors.max()), names[errors.argmax()]


def check(command: str, run: Run) -> tuple[bool, str]:
    """Whether MuJoCo agrees, and by how much."""
    export = call(command, "export", str(run.path), "--format=mjcf", *run.flags("set", "at"))
    if bool(export.stderr) != run.stand_in:
        raise RuntimeError(export.stderr or "there is no warning of a stand-in")
    rows = run.known or simulated(command, run)
    if run.stops:
        # Our last row is the instant of impact. By the end, MuJoCo must be at rest in that pose.
        rows[-1] = (SECONDS, {name: 0.0 if "velocity" in name else it for name, it in rows[-1][1].items()})
    error, name = worst_error([row[1] for row in rows], in_mujoco(export.stdout, run, [row[0] for row in rows]))
    return error <= TOLERANCE, f"{error:.1e} in {name}"


def main() -> int:
    command, names = sys.argv[1], sys.argv[2:]
    verdicts = []
    for run in runs():
        if names and run.path.stem not in names:
            continue
        try:
            agrees, words = check(command, run)
        except (RuntimeError, ValueError) as error:
            agrees, words = False, str(error)
        print(f"{'ok' if agrees else 'FAILED':7}{run.path.stem:18}{words}", flush=True)
        verdicts.append(agrees)
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
