"""Broadcasting, failing samples, and what is computed when."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
import pytest
from support import FOUR_BAR, PENDULUM, assert_close, case, four_bar_pin

import kinemacro

four_bar = kinemacro.Mechanism(FOUR_BAR)


def test_arguments_of_any_shapes_broadcast() -> None:
    random = np.random.default_rng(1)
    for _ in range(60):
        grid = random.choice([0, 1, 2, 3, 5, 70], random.integers(0, 4), p=[0.04, 0.2, 0.2, 0.2, 0.2, 0.16])
        theta, speed, r, c = (
            random.uniform(low, high, np.where(random.random(len(grid)) < 0.4, 1, grid)[random.integers(0, 2) :])
            for low, high in ((-7, 7), (-5, 5), (0.035, 0.045), (0.115, 0.125))
        )
        state = four_bar.velocity(np.asfortranarray(theta).reshape(theta.shape), speed, params={"c": c, "r": r})
        theta, speed, r, c = np.broadcast_arrays(theta, speed, r, c)
        assert state.shape == theta.shape
        assert_close(state.C.position, four_bar_pin(theta, r, c))
        assert_close(state.B.velocity[..., 1], r * speed * np.cos(theta))


def test_each_design_has_its_own_range_and_rules() -> None:
    r, theta = np.array([0.04, 0.07, -0.01, np.nan, 0.07])[:, None], np.radians([90, 5, 200])
    state = four_bar.position(theta, params={"r": r}, errors="nan")
    short = ["ok", "unreachable", "ok"]
    assert state.status.tolist() == [["ok"] * 3, short, ["invalid_param"] * 3, ["invalid_param"] * 3, short]
    assert_close(state.C.position, np.where(state.ok[..., None], four_bar_pin(theta, r), np.nan))
    assert "must be positive" in str(state.error(2, 0))
    assert state.error(0, 0) is None


def test_loads_broadcast() -> None:
    theta, push, m = np.linspace(0, 3, 5), np.array([[[1.0, 2.0]], [[3.0, -4.0]]]), np.arange(1.0, 6.0)
    state = kinemacro.Mechanism(PENDULUM).position(theta, loads={"push": push}, params={"m": m})
    assert_close(state.static_efforts, 0.5 * ((9.81 * m - push[..., 1]) * np.cos(theta) + push[..., 0] * np.sin(theta)))
    assert_close(state.mass_matrix[0, :, 0, 0], m * 0.25)


def test_a_failing_sample_is_named_on_any_number_of_threads() -> None:
    theta, long = np.full((3, 20_000), 1.5), four_bar.with_params(r=0.07)
    theta[1, 777], theta[2, 5] = 0.0, np.inf
    for count in (1, 4, None):
        kinemacro.set_threads(count)
        with pytest.raises(kinemacro.PoseError, match=r"sample \[1, 777\] fails, at theta = 0 deg.*`C`") as caught:
            long.velocity(theta, 1.0)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.index, error.joint, error.status, error.count) == ((1, 777), "C", "unreachable", 2)
        for read in (None, ["C"]):
            state = long.velocity(theta, 1.0, errors="nan", read=read)
            assert np.argwhere(np.isnan(state.C.velocity[..., 0])).tolist() == [[1, 777], [2, 5]]
            assert np.isnan(state.A.position[1, 777]).all()
            assert state.status[2, 5] == "not_finite"


def test_a_result_can_fail_by_itself() -> None:
    ram = kinemacro.Mechanism("""
        ground { O } link crank { O, B: 1 } link rod { B, P: 2 } link ram { P }
        slide bore: ram on ground along O at 0 deg;
        input s = travel(bore); output turn = angle(crank); assemble { s: 2, B: (0.3, 1) }""")
    state = ram.position([2.0, 3.0])
    with pytest.raises(kinemacro.PoseError) as caught:
        _ = state.jacobian
    assert (caught.value.index, caught.value.status) == ((1,), "singular")
    state = ram.position([2.0, 3.0], errors="nan")
    assert state.ok.all()
    assert state.status_of("jacobian").tolist() == ["ok", "singular"]
    assert np.isnan(state.jacobian[:, 0, 0]).tolist() == [False, True]


def test_only_what_is_read_takes_memory() -> None:
    jansen, theta = case("jansen"), np.linspace(0, 6, 100_000)
    tracemalloc.start()
    state = jansen.acceleration(theta, 1.0, 0.0)
    assert tracemalloc.get_traced_memory()[1] < theta.nbytes
    _ = state.T.position, state.T.velocity, state.T.acceleration
    assert tracemalloc.get_traced_memory()[1] < 7 * theta.nbytes
    tracemalloc.stop()


def test_a_state_keeps_its_arguments() -> None:
    theta = np.linspace(1, 2, 9)
    state, expected = four_bar.position(theta), four_bar_pin(theta)
    theta[:] = 0
    assert_close(state.C.position, expected)


def test_threads_share_a_mechanism() -> None:
    grids = [np.linspace(0, end, 5000) for end in range(1, 9)]
    with ThreadPoolExecutor(4) as pool:
        for theta, found in zip(grids, pool.map(lambda it: four_bar.position(it).C.position, grids), strict=True):
            assert_close(found, four_bar_pin(theta))


def test_relative_motion_and_coincident_points() -> None:
    state = case("shaper").acceleration(np.linspace(0, 6, 7), 3.0, 2.0)
    crank, arm = state.P.relative_to(state.O), state.P.position - state.O.position
    assert_close(crank.distance, np.full(7, 0.15))
    assert_close(crank.radial_acceleration, -9 * arm)
    assert_close(crank.tangential_acceleration, 2 * arm[:, ::-1] * [-1, 1])
    assert_close(state.crank.point_at((0.15, 0)).acceleration, state.P.acceleration)
    carried = state.lever.coincident_point(state.P).acceleration
    assert_close(carried + state.slot.sliding_acceleration + state.slot.coriolis, state.P.acceleration)
    assert_close(state.crank.pose @ [0.15, 0, 1], np.c_[state.P.position, np.ones(7)])


def test_transmission_angles_follow_the_parameters() -> None:
    r = np.array([0.03, 0.04])
    found = four_bar.position(0.0, params={"r": r}).transmission_angles["C"]
    assert_close(found, np.arccos((0.12**2 + 0.08**2 - (0.1 - r) ** 2) / (2 * 0.12 * 0.08)))


def test_the_power_of_an_engine_balances() -> None:
    engine, theta, gas = case("rubbing_engine"), np.linspace(0.5, 2.5, 5), -2000.0
    state = engine.acceleration(theta, 1e-3, loads={"gas": gas})
    assert_close(sum(state.friction[name].power_lost for name in state.friction), state.power_lost)
    falling = -8 * 9.81 * state.G.velocity[:, 1]
    assert_close(state.efforts * 1e-3 + gas * state.bore.velocity + falling, state.power_lost, 1e-6)
    supplied = gas * state.bore.velocity + np.maximum(falling, 0)
    assert_close(state.efficiency, 1 - state.power_lost / supplied, 1e-6)
    assert_close(abs(state.reactions.bore.traction), 0.1 * abs(state.reactions.bore.normal))
    assert_close(abs(state.reactions.O.friction), 0.08 * 0.05 * np.hypot(*state.reactions.O.on_crank.T))


def test_names_of_the_definition_come_first() -> None:
    text = "ground { O } link lambda { O, shape: 2 } input status = angle(lambda); output bias = x(shape);"
    state = kinemacro.Mechanism(text + "assemble { status: 0 }").velocity([0.0], 3.0)
    named: Any = state
    assert (named.shape.position.tolist(), named.bias.value, state["lambda"].angle) == ([[2, 0]], 2, 0)
    assert (named.shape_, named.status_, named.bias_) == ((1,), "ok", -18)
    assert list(state.to_pandas())[:2] == ["status", "status.value"]


def test_pandas_objects_go_by_their_labels() -> None:
    leg = case("sprung_leg")
    frame = pd.DataFrame({"time": [0.0, 1.0], "front": [-0.5, -0.4], "rear": [-2.6, -2.5]})
    state = leg.acceleration(frame, 0, loads={"foot": pd.Series({"y": 2.0, "x": 1.0})})
    assert_close(state.efforts, leg.acceleration([[-2.6, -0.5], [-2.5, -0.4]], 0, loads={"foot": [1, 2]}).efforts)
    assert leg.position(frame.iloc[0]).rear.value == -2.6
    assert four_bar.position(pd.DataFrame({"theta": [1.0, 2.0]})).shape == (2,)


def test_a_frame_keeps_the_arguments_of_samples_that_fail() -> None:
    frame = four_bar.position([0.0, 1.0], params={"r": [[0.04], [0.07]]}, errors="nan").to_pandas()
    assert frame.loc[1, 0][["status", "theta", "r"]].tolist() == ["unreachable", 0, 0.07]


def test_a_result_cannot_be_changed_in_its_state() -> None:
    position = four_bar.position([1.0, 2.0]).C.position
    with pytest.raises(ValueError, match="read-only"):
        position *= 1000


def test_a_step_of_no_samples_gives_none() -> None:
    q, qd = case("sprung_leg").step(np.empty((0, 2)), 0, 0, 0.01)
    assert q.shape == qd.shape == (0, 2)
