"""Bad input gets an error that names its cause, and never crashes the interpreter."""

import inspect
import itertools
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import casadi
import numpy as np
import pytest
from support import FOUR_BAR, PENDULUM, ROOT, case, command

import kinemacro

four_bar: Any = kinemacro.Mechanism(FOUR_BAR)
leg: Any = case("sprung_leg")


def test_a_mistake_in_a_definition_is_shown_as_the_command_shows_it(tmp_path: Path) -> None:
    path = tmp_path / "wrong.mech"
    path.write_text(FOUR_BAR.replace("angle(crank)", "angle(crnak)"))
    with pytest.raises(kinemacro.DefinitionError, match=r"8 \| input theta = angle\(crnak\);") as caught:
        kinemacro.load(path)
    assert str(caught.value) == command("check", path).stderr.strip()


def test_a_doubtful_definition_warns() -> None:
    with pytest.warns(kinemacro.MechanismWarning, match="beyond the limit of `theta`"):
        kinemacro.Mechanism(PENDULUM + "limit theta within 1 rad..2 rad;")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kinemacro.load("missing.mech"), "missing.mech"),
        (lambda: kinemacro.Mechanism("leg.mech"), "call `kinemacro.load`"),
        (lambda: four_bar.position(None), "`q` is not a real number"),
        (lambda: four_bar.position("1.5"), "`q` is not a real number"),
        (lambda: four_bar.velocity(1, None), "`qd` is not a real number"),
        (lambda: four_bar.position(np.array([1j])), "`q` is not a real number"),
        (lambda: four_bar.velocity([1, 2], [1, 2, 3]), r"`q` \(2,\), `qd` \(3,\)"),
        (lambda: four_bar.position(1, params={"rr": 1}), "did you mean `r`"),
        (lambda: four_bar.position(1, errors="ignore"), '"raise" or "nan"'),
        (lambda: four_bar.position(1).C.velocity, "call `velocity` or `acceleration`"),
        (lambda: four_bar.acceleration(1, 0).efforts, "add a `mass` or a `load`"),
        (lambda: four_bar.with_params(r=-1), "must be positive"),
        (lambda: four_bar.follow(1.0), "no axis to follow"),
        (lambda: four_bar.position_near(1.0, 0.9), "`last` is a float"),
        (lambda: four_bar.draw("velocty"), "did you mean `velocity`"),
        (lambda: leg.position(np.zeros((2, 5))), "make its last axis the 2 inputs: rear, front"),
        (lambda: leg.position({"rear": 1}), "lacks `front`"),
        (lambda: leg.position(leg.assembled, loads={"foot": 3}), "make its last axis x and y"),
        (lambda: leg.position(leg.assembled).centres.between("ground", "rear_shin"), "depend on their speeds"),
        (lambda: leg.acceleration(leg.assembled, 0).reactions.B.on_thigh, "it has on_rear_thigh, on_rear_shin"),
        (lambda: four_bar.position(casadi.SX.sym("q")), "call `to_casadi"),
        (lambda: four_bar.position(np.ones((10**5, 1)), params={"r": np.ones(10**5)}), "check their axes"),
        (lambda: four_bar.position(1).C.relative_to("B"), "no point of a state"),
        (lambda: four_bar.to_sympy({"r": 0.03}), "give only the names"),
        (lambda: four_bar.draw().save("four_bar.png"), "ends in .svg"),
        (lambda: kinemacro.synth.function([(30, 70), (60, 85), (90, 105)]), "np.radians"),
        (lambda: kinemacro.synth.fit(four_bar, {"theta": [0, 90, 180], "C.x": [0.1] * 3}), 'unit="deg"'),
        (lambda: leg.step(leg.assembled, 0, 0, np.nan), "`dt` is nan"),
        (lambda: leg.sweep(), "no range to sweep"),
        (lambda: leg.sweep({"rear": (0, 1)}, 10**9), "no memory|at a time"),
    ],
)
def test_a_faulty_call_names_its_cause(call: Callable[[], object], message: str) -> None:
    with pytest.raises(kinemacro.UsageError, match=message):
        call()


def test_degrees_are_doubted_and_a_failed_state_is_named() -> None:
    with pytest.warns(kinemacro.MechanismWarning, match=r"np\.radians\(360\)"):
        four_bar.sweep((0, 360))
    with pytest.raises(kinemacro.PoseError, match="`last` lacks a state"):
        four_bar.position_near(1.0, four_bar.position(np.nan, errors="nan"))


def test_a_masked_sample_fails() -> None:
    assert four_bar.position(np.ma.masked_greater([1.0, 2.0], 1.5), errors="nan").status.tolist() == [
        "ok",
        "not_finite",
    ]


ODD = [
    None,
    -1,
    0,
    1e308,
    np.nan,
    10**400,
    "",
    "\ud800",
    b"x",
    [],
    [[]],
    [1, [2]],
    (np.inf, -np.inf),
    {},
    {1: 2},
    object(),
]


@pytest.mark.parametrize("mechanism", [kinemacro.Mechanism(PENDULUM), leg], ids=["one input", "two inputs"])
def test_no_argument_makes_the_engine_panic(mechanism: Any) -> None:
    """A panic would arrive as a `BaseException`, or from another thread as a `RuntimeError`."""
    pose, calls = mechanism.assembled, 0
    usual = {"q": pose, "qd": 0, "qdd": 0, "efforts": 0, "dt": 0.01, "time": 0.01, "steps": 2, "speed": 1}
    usual |= {"last": mechanism.position(pose), "over": {mechanism.drivers[0]: (-2.6, -2.5)}, "header": "a.h"}
    for name, method in inspect.getmembers(mechanism, inspect.ismethod):
        if name.startswith(("_", "to_c", "to_rust", "to_sympy")):
            continue
        names = [it.name for it in inspect.signature(method).parameters.values() if it.kind != it.VAR_KEYWORD]
        for spoilt, value in itertools.product(names, ODD):
            if (spoilt, value) == ("time", 1e308):
                continue
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                try:
                    method(**{it: usual[it] for it in names if it in usual} | {spoilt: value})
                except (kinemacro.Error, TypeError, UnicodeError):
                    calls += 1
    assert calls > 500


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGINT to send")
@pytest.mark.parametrize(
    "call",
    [
        "four_bar.position(np.ones((2**22, 1)), params={'r': np.full(2**10, 0.04)})",
        "four_bar.position(1.0, params={'r': np.linspace(0.03, 0.09, 10**7)})",
        "pendulum.simulate(3e4, 1)",
        "kinemacro.synth.fit(four_bar, {'C.x': np.cos(range(30)) / 9, 'C.y': np.arange(30) / 300}, restarts=10**6)",
    ],
    ids=["samples", "designs", "simulation", "fit"],
)
def test_ctrl_c_ends_a_long_call_during_which_other_threads_run(call: str) -> None:
    script = f"""
import threading, numpy as np, kinemacro, support
four_bar, pendulum = kinemacro.Mechanism(support.FOUR_BAR), kinemacro.Mechanism(support.PENDULUM)
threading.Timer(0.5, lambda: print("running", flush=True)).start()
try:
    {call}
except KeyboardInterrupt:
    print("interrupted", four_bar.position(1.0).B.position.shape)
"""
    arguments = [sys.executable, "-c", script]
    with subprocess.Popen(arguments, cwd=ROOT / "python/tests", stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        assert process.stdout.readline() == "running\n"
        process.send_signal(signal.SIGINT)
        try:
            assert process.communicate(timeout=60)[0] == "interrupted (2,)\n"
        finally:
            process.kill()
