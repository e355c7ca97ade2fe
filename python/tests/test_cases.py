"""Every case, against values that owe nothing to kinemacro. See tests/cases/README.md."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import casadi
import numpy as np
import pytest
import sympy
from support import CASES, ROOT, assert_close, samples

import kinemacro

ORDERS = {"position": 0, "angle": 0, "travel": 0, "value": 0, "velocity": 1, "angular_velocity": 1}
ITERATED = {"stephenson_triad": "B", "three_rpr": "B1"}
by_case = pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)


def tolerance_of(path: Path) -> float:
    """Next to a change point the reference itself has only these digits."""
    return 1e-7 if path.stem in ("drag_link", "four_bar_swing") else 1e-10


def check_motion(read: Callable[[str, str], Any], expect: Any, tolerance: float) -> None:
    """Each number within `tolerance` of the largest of its kind: lengths and angles, in each order."""
    parts = [(kind, name, it) for kind in ("points", "links", "slides") for name, it in expect.get(kind, {}).items()]
    largest = np.zeros((2, 3))
    for kind, _, rates in parts:
        for rate, value in rates.items():
            at = int(kind == "links"), ORDERS.get(rate, 2)
            largest[at] = max(largest[at], np.abs(value).max())
    # A whole kind may be zero.
    largest[1, 2] = max(largest[1, 2], 0.01 * largest[1, 1] ** 2)
    largest = np.maximum(largest, 0.01 * np.array([largest[1] * largest[0, 0], largest[0] / largest[0, 0]]))
    for kind, name, rates in parts:
        for rate, value in rates.items():
            found = read(name, rate)
            if rate == "angle":
                found = value + np.angle(np.exp(1j * (found - value)))
            assert_close(found, value, tolerance, largest[int(kind == "links"), ORDERS.get(rate, 2)])
    for name, rates in expect.get("outputs", {}).items():
        for rate, value in rates.items():
            assert_close(read(name, rate), value, tolerance, largest[:, ORDERS.get(rate, 2)].min())


def check_analysis(state: kinemacro.State, at: Any, expect: Any, tolerance: float) -> None:
    if expect.get("jacobian"):
        assert_close(state.jacobian[at], expect["jacobian"], tolerance)
    if "efforts" in expect:
        assert_close(np.ravel(state.efforts[at]), list(expect["efforts"].values()), tolerance)
    size = max(np.abs(it["position"]).max() for it in expect["points"].values())
    centres = {it.links: it for it in state.centres} if "centres" in expect else {}
    for wanted in expect.get("centres", ()):
        centre = centres[wanted["links"][0], wanted["links"][1]]
        if "position" in wanted:
            assert_close(centre.position[at], wanted["position"], 100 * tolerance, size)
        else:
            assert np.isnan(centre.position[at]).all()
            assert_close(abs(centre.direction[at] @ wanted["direction"]), 1, tolerance)
    if "rubbing" in expect:
        found = [(it.pin, list(it.links)) for it in state.rubbing]
        assert found == [(it["pin"], it["links"]) for it in expect["rubbing"]]
        assert_close([it.velocity[at] for it in state.rubbing], [it["velocity"] for it in expect["rubbing"]])


def rows(all_samples: Any, key: str) -> dict[str, Any]:
    return {name: np.array([it[key][name] for it in all_samples]) for name in all_samples[0].get(key, ())}


@by_case
def test_all_samples_in_one_call(path: Path) -> None:
    every = samples(path)
    motion = [rows(every, key) for key in ("at", "speed", "accel")]
    state = kinemacro.load(path).acceleration(motion[0], motion[1], motion[2], loads=rows(every, "load"))
    for at, sample in enumerate(every):
        check_motion(lambda name, rate: getattr(state[name], rate)[at], sample["expect"], tolerance_of(path))  # noqa: B023
        check_analysis(state, at, sample["expect"], tolerance_of(path))


@by_case
def test_each_sample_by_itself(path: Path) -> None:
    mechanism = kinemacro.load(path)
    for sample in samples(path):
        q, qd, qdd = (
            np.squeeze([sample[key][name] for name in mechanism.drivers]).tolist() for key in ("at", "speed", "accel")
        )
        state = mechanism.acceleration(q, qd, qdd, loads=sample.get("load"))
        check_motion(lambda name, rate: getattr(getattr(state, name), rate), sample["expect"], tolerance_of(path))  # noqa: B023
        check_analysis(state, (), sample["expect"], tolerance_of(path))


@by_case
def test_each_sample_at_the_end_of_a_trajectory(path: Path) -> None:
    mechanism, every = kinemacro.load(path), samples(path)
    ways = {name: np.linspace(mechanism.assembled[name], ends, 50) for name, ends in rows(every, "at").items()}
    state = mechanism.follow(ways, rows(every, "speed"), rows(every, "accel"), loads=rows(every, "load"), errors="nan")
    for at, sample in enumerate(every):
        # An angle counts the turns of its way, which the cases do not.
        for rates in sample["expect"].get("outputs", {}).values():
            del rates["value"]
        check_motion(lambda name, rate: getattr(state[name], rate)[-1, at], sample["expect"], tolerance_of(path))  # noqa: B023
        check_analysis(state, (-1, at), sample["expect"], tolerance_of(path))


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/cases/dynamics/*.mech")), ids=lambda path: path.stem)
def test_dynamics(path: Path) -> None:
    mechanism, every = kinemacro.load(path), samples(path)
    given = rows(every, "at"), rows(every, "speed"), rows([it["expect"] for it in every], "efforts")
    state = mechanism.forward_dynamics(*given, loads=rows(every, "load"))
    a, b = mechanism.linearize(*given, loads=rows(every, "load"))
    for at, sample in enumerate(every):
        speed = max(map(abs, sample["speed"].values()))
        found = [state[name].acceleration[at] for name in sample["accel"]]
        assert_close(found, list(sample["accel"].values()), scale=max(1, speed**2))
        if "A" in sample["expect"]:
            assert_close(a[at], sample["expect"]["A"])
            assert_close(b[at], sample["expect"]["B"])


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/cases/*/*.motion.json")), ids=lambda path: path.stem)
def test_free_motions(path: Path) -> None:
    mechanism, motion = kinemacro.load(path.with_suffix("").with_suffix(".mech")), json.loads(path.read_text())
    start = {"at": motion["at"], "speed": motion["speed"], "efforts": motion.get("effort"), "loads": motion.get("load")}
    table = mechanism.simulate(motion["expect"][-1]["time"], 4, **start)
    assert_close(table["time"][1:], [it["time"] for it in motion["expect"]])
    for name in mechanism.drivers:
        assert_close(table[name][1:], [it["at"][name] for it in motion["expect"]], 1e-6, 1)
        assert_close(table[f"{name}.velocity"][1:], [it["speed"][name] for it in motion["expect"]], 1e-6, 1)


def test_steps_follow_a_free_motion() -> None:
    path = ROOT / "tests/cases/dynamics/sprung_leg.mech"
    leg, motion = kinemacro.load(path), json.loads(path.with_suffix(".motion.json").read_text())
    q, qd, first = motion["at"], motion["speed"], motion["expect"][0]
    for _ in range(250):
        q, qd = leg.step(q, qd, motion["effort"], first["time"] / 250, loads=motion["load"])
    assert_close(q, list(first["at"].values()), 1e-6)
    assert_close(qd, list(first["speed"].values()), 1e-6)


def variables(formulas: kinemacro.Formulas) -> list[Any]:
    it = formulas.symbols
    return [it.q, it.qd, it.qdd, it.efforts, *it.params.values(), *it.loads.values()]


def values(formulas: kinemacro.Formulas, drivers: tuple[str, ...], sample: Any) -> list[Any]:
    given = [sample["at"], sample["speed"], sample["accel"], sample["expect"].get("efforts", {})]
    numbers = [np.squeeze([it.get(name, 0.0) for name in drivers]) for it in given]
    return [*numbers, *formulas.symbols.values.values(), *(sample["load"][name] for name in formulas.symbols.loads)]


@by_case
def test_formulas_of_casadi(path: Path) -> None:
    mechanism = kinemacro.load(path)
    if path.stem in ITERATED:
        with pytest.raises(kinemacro.UsageError, match=f"the group at `{ITERATED[path.stem]}`.*iteration"):
            mechanism.to_casadi()
        return
    formulas = mechanism.to_casadi()
    for sample in samples(path):
        expect, given = sample["expect"], values(formulas, mechanism.drivers, sample)

        def value(expression: Any, given: list[Any] = given) -> Any:
            return np.array(casadi.Function("value", variables(formulas), [expression])(*given))

        check_motion(lambda name, rate: value(getattr(formulas[name], rate)).squeeze(), expect, tolerance_of(path))
        assert all(value(condition) == 1 for condition in formulas.conditions)
        if expect.get("jacobian"):
            assert_close(value(formulas.jacobian), expect["jacobian"])
        if path.stem == "rubbing_engine":
            with pytest.raises(kinemacro.UsageError, match="the friction at `O`, `A`, `B` and `bore`"):
                _ = formulas.efforts
        elif "efforts" in expect:
            assert_close(value(formulas.efforts).ravel(), list(expect["efforts"].values()))
            if "A" in expect:
                assert_close(value(formulas.input_accelerations).ravel(), list(sample["accel"].values()), scale=100)
                assert_close(value(formulas.linear_model[0]), expect["A"])
                assert_close(value(formulas.linear_model[1]), expect["B"])


@pytest.mark.parametrize("path", [it for it in CASES if it.stem not in ITERATED], ids=lambda path: path.stem)
def test_formulas_of_sympy_in_steps(path: Path) -> None:
    mechanism = kinemacro.load(path)
    formulas, point = mechanism.to_sympy(), mechanism.points[-1]
    steps, results = formulas.steps(point)
    function = sympy.lambdify(variables(formulas), results, "math", cse=lambda _: (steps, [list(it) for it in results]))
    for sample in samples(path):
        every = sample["expect"]["points"]
        for rate, found in zip(every[point], function(*values(formulas, mechanism.drivers, sample)), strict=True):
            assert_close(
                found, every[point][rate], tolerance_of(path), max(np.abs(it[rate]).max() for it in every.values())
            )
