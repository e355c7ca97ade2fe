"""Sweeps, cycles, simulations, tolerances and synthesis, against what geometry and mechanics say."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import FOUR_BAR, PENDULUM, assert_close, case, command, four_bar_pin

import kinemacro
from kinemacro import synth

four_bar, pendulum = kinemacro.Mechanism(FOUR_BAR), kinemacro.Mechanism(PENDULUM)


def test_a_sweep_becomes_a_frame_with_the_columns_of_the_command(tmp_path: Path) -> None:
    frame = four_bar.sweep((0, 8), 16, speed=2.0).to_pandas()
    assert_close(frame[["C.x", "C.y"]], four_bar_pin(np.linspace(0, 8, 17)))
    assert_close(frame["crank.angle"], np.linspace(0, 8, 17))
    (tmp_path / "four_bar.mech").write_text(FOUR_BAR)
    units = frame.attrs["units"]
    headings = [f"{name} [{units[name]}]" if name in units else name for name in frame]
    assert command("sweep", tmp_path / "four_bar.mech").stdout.splitlines()[0].split(",") == headings
    assert set(four_bar.acceleration([1.0, 2.0], 2.0).to_pandas()) == set(frame)


def test_a_sweep_warns_of_rows_that_it_lacks() -> None:
    with pytest.warns(kinemacro.MechanismWarning, match="1 of 3 rows") as caught:
        table = four_bar.with_params(r=0.07).sweep({"theta": (0, 1)}, 2, only="C")
    assert caught[0].filename == __file__
    assert table.status.tolist() == ["unreachable", "ok", "ok"]
    with pytest.raises(KeyError, match=r"did you mean `C\.x`"):
        table["c.x"]


def test_cycles_ranges_and_classes() -> None:
    lever = case("shaper").cycle().links["lever"]
    assert lever is not None
    assert (lever.swing, lever.time_ratio) == pytest.approx((np.pi / 3, 2))
    assert [it.grashof_class for it in four_bar.four_bars()] == ["crank_rocker"]
    found, dead_centre = four_bar.with_params(r=0.07).input_range(), np.arccos(0.95)
    assert found is not None
    assert (found.min, found.max) == pytest.approx((dead_centre, 2 * np.pi - dead_centre))
    assert "turns fully" in four_bar.check()


def test_rest_and_a_table_of_efforts() -> None:
    rest = pendulum.rest(efforts=9.81 / 2)
    assert (rest.stability, float(rest.q)) == ("stable", pytest.approx(-np.pi / 3))
    assert rest.modes[0].frequency == pytest.approx(np.sqrt(9.81 * np.sin(np.pi / 3) / 0.5) / (2 * np.pi))
    weightless = kinemacro.Mechanism(PENDULUM.replace("gravity (0, -9.81);", ""))
    run = weightless.simulate(2, 4, table=pd.DataFrame({"time": [0, 2], "theta.effort": [0, 6]}))
    assert_close(run["theta"], run["time"] ** 3, 1e-8)
    assert run.balance.supplied == pytest.approx(0.25 * 12**2)


def test_a_simulation_keeps_its_rows_when_it_ends_early() -> None:
    with pytest.warns(kinemacro.MechanismWarning, match="`theta` reaches its `limit`"):
        run = kinemacro.Mechanism(PENDULUM + "limit theta within -1 rad..1 rad;").simulate(2)
    assert run["theta"][-1] == pytest.approx(-1)
    with pytest.raises(kinemacro.SimulationError) as caught:
        pendulum.simulate(2, table={"theta": [-1, 0.5], "theta.effort": [0, 0]})
    assert 0.1 < caught.value.simulation["time"][-1] < 1


def test_the_flywheel_of_an_unbalanced_crank() -> None:
    cycle = pendulum.turning_moment(10.0, 0.01)
    assert (cycle.greatest_torque, cycle.energy_fluctuation) == pytest.approx((9.81, 2 * 9.81))
    assert cycle.flywheel_inertia == pytest.approx(2 * 9.81 / (0.01 * 10**2))


def test_tolerances() -> None:
    study = pendulum.tolerance({"l": 1e-3, "theta": 0.01}, at=np.pi / 6)
    terms = 1e-3 * np.sin(np.pi / 6), 0.01 * 0.5 * np.cos(np.pi / 6)
    height = study.outputs["G.y"]
    assert (height.value, height.worst_case, height.rss) == pytest.approx((0.25, sum(terms), np.hypot(*terms)))
    assert height.sensitivities["l"] == pytest.approx(0.5)
    assert_close(study.cycle["G.x.by.l"], np.cos(study.cycle["theta"]))
    assert study.widest("G.y", "rss") == (pytest.approx(0.005), {"theta": 0})


def test_function_generation() -> None:
    pairs = np.radians([[30, 70], [60, 85], [90, 105]])
    mechanism = synth.function(pairs, ground=0.2).mechanism
    assert_close(mechanism.position(pairs[:, 0])[mechanism.outputs[0]].value, pairs[:, 1], 1e-6)
    x, ends = np.linspace(1, 2, 11), np.radians([[45, 105], [135, 225]]).tolist()
    scaled = synth.function(np.c_[x, np.log10(x)], input_range=ends[0], output_range=ends[1], chebyshev=3).mechanism
    assert_close(scaled.position(ends[0])[scaled.outputs[0]].value % (2 * np.pi), ends[1], 0.02)


def test_motion_generation_and_quick_returns() -> None:
    design = synth.motion([(0, 0.1, 0), (0.04, 0.11, -0.17), (0.08, 0.1, -0.52)], moving=[(0, 0), (0.06, 0)])
    assert design.findings[0].startswith("a four-bar through 3 poses")
    (ram,) = synth.quick_return(2, stroke=0.3).mechanism.cycle().outputs.values()
    assert ram is not None
    assert (ram.stroke, ram.time_ratio) == pytest.approx((0.3, 2), rel=1e-5)
    with pytest.raises(kinemacro.NoSolutionError, match="transmission angle"):
        synth.quick_return(1.25, swing=0.8, min_transmission=1.4)


def test_a_fit_takes_arrays_frames_and_files(tmp_path: Path) -> None:
    theta = np.linspace(0, 6, 9)
    frame = pd.DataFrame(np.c_[theta, four_bar_pin(theta, 0.035, 0.125)], columns=["theta", "C.x", "C.y"])
    frame.to_csv(tmp_path / "path.csv", index=False)
    for target in (frame, {name: frame[name].to_numpy() for name in ("theta", "C.x", "C.y")}, tmp_path / "path.csv"):
        design = synth.fit(four_bar, target, bounds={"r": (0.01, None)}, restarts=0)
        assert design.mechanism.params == pytest.approx({"r": 0.035, "c": 0.125})
    with pytest.raises(kinemacro.NoSolutionError, match="`max_error`"):
        synth.fit(FOUR_BAR, frame, fix="c", max_error=1e-6, restarts=0)
