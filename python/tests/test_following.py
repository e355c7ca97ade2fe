"""Trajectories, inverses and modes."""

import numpy as np
import pytest
from support import FOUR_BAR, ROOT, assert_close, four_bar_pin

import kinemacro

POSES = ROOT / "tests/poses"


def test_a_trajectory_passes_a_change_point_that_a_plain_call_does_not() -> None:
    leg, spread = kinemacro.load(POSES / "thighs_cross.mech"), np.radians(np.linspace(5, -5, 6))
    q = np.stack([-np.pi / 2 - spread, -np.pi / 2 + spread], axis=-1)
    height = -0.1 * np.cos(spread) - np.sqrt(0.2**2 - (0.1 * np.sin(spread)) ** 2)
    followed = leg.follow(q, [1.0, -1.0])
    assert_close(followed.C.position[:, 1], height)
    assert leg.position(q[-1]).C.position[1] > 0
    last = leg.position(q[0])
    assert_close(leg.follow(q[1:], last=last).C.position[:, 1], height[1:])
    assert_close(leg.position_near(q, last).C.position[:, 1], height)
    for row, expected in zip(q, height, strict=True):
        last = leg.acceleration_near(row, 0, 0, last)
        assert_close(last.C.position[1], expected)
    shin = followed.centres.between("ground", "rear_shin").position - followed.C.position
    assert_close((shin * followed.C.velocity).sum(axis=-1), np.zeros(6), scale=1)
    assert followed.draw(5) != leg.velocity(q, [1.0, -1.0]).draw(5)


def test_a_blocked_trajectory_goes_on_from_its_last_state() -> None:
    theta, r = np.radians([60, 30, 5, -5, 35])[:, None], np.array([0.04, 0.07])
    state = kinemacro.Mechanism(FOUR_BAR).follow(theta, params={"r": r}, errors="nan")
    assert state.ok.T.tolist() == [[True] * 5, [True, True, False, False, True]]
    assert_close(state.C.position, np.where(state.ok[..., None], four_bar_pin(theta, r), np.nan))


def test_a_way_stops_at_a_block() -> None:
    rocker = kinemacro.Mechanism(FOUR_BAR).with_params(r=0.07)
    state, fraction = rocker.position_toward([0.8, 0.0], rocker.position(1.0))
    dead_centre = np.arccos((0.07**2 + 0.1**2 - 0.04**2) / (2 * 0.07 * 0.1))
    assert_close(state.theta.value, [0.8, dead_centre], 1e-6)
    assert_close(fraction, [1, 1 - dead_centre], 1e-6)


def test_inverses_modes_and_limits() -> None:
    path = POSES / "modes_and_limits.mech"
    arm = kinemacro.load(path)
    assert (arm.inverses, arm.modes[-1], arm.ik.drivers, arm.ik.outputs) == (
        ("ik",),
        "left_handed",
        ("X", "Y"),
        ("theta", "psi"),
    )
    assert_close(arm.ik.position([0.15, 0.15]).psi.value, np.pi / 2)
    for left in (arm.ik.with_mode("left_handed"), kinemacro.load(path, mode="left_handed").inverse("ik")):
        assert_close(left.position({"Y": 0.15, "X": 0.15}).psi.value, -np.pi / 2)
    with pytest.raises(kinemacro.PoseError, match="psi") as caught:
        arm.ik.position((0.04, 0))
    assert caught.value.status == "beyond_limit"
    with pytest.raises(kinemacro.UsageError, match="another mechanism"):
        arm.ik.position_near([0.15, 0.15], arm.position([0, 1]))


def test_a_gear_counts_the_turns_of_each_design() -> None:
    state = kinemacro.load(POSES / "gear_turns_param.mech").position(np.radians(730), params={"d": [0.12, 0.09]})
    assert np.degrees(state.wheel.angle[1]) == pytest.approx(81.818, abs=5e-4)


def test_a_step_through_a_change_point_needs_the_last_state() -> None:
    masses = "mass rear_thigh: 1 kg at B; mass front_thigh: 1 kg at D; mass rear_shin: 1 kg at C; gravity (0, -9.81);"
    leg = kinemacro.Mechanism((POSES / "thighs_cross.mech").read_text() + masses)
    q, qd = np.array([-0.01, 0.01]) - np.pi / 2, [3.0, -3.0]
    with pytest.raises(kinemacro.PoseError, match="pass `last`"):
        leg.step(q, qd, 0, 0.005)
    assert np.isnan(leg.step(q, qd, 0, 0.005, errors="nan")).all()
    last = leg.position(q)
    q, qd = leg.step(q, qd, 0, 0.005, last=last)
    assert_close(q, np.array([0.005, -0.005]) - np.pi / 2, 1e-3)
    assert leg.position_near(q, last).C.position[1] < 0
