"""The calls that solve poses: for one sample or for arrays, plainly or by moving."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._arguments import (
    Array,
    Names,
    Values,
    by_label,
    common_shape,
    driver_rows,
    entries,
    find,
    listed_shapes,
    names,
    number,
    numbers,
    rows,
    stacked,
)
from ._base import Base
from ._numpy import ArrayLike, NDArray, np
from ._samples import Samples, room
from ._state import State
from .errors import PoseError, UsageError

Named: TypeAlias = Mapping[str, ArrayLike] | None
Errors: TypeAlias = Literal["raise", "nan"]

#: One number for each would take 34 GB, so more are most likely a slip in broadcasting.
MOST_SAMPLES = 2**32


class _Call(NamedTuple):
    """What the engine is given. The last axis of each array holds the numbers of one sample."""

    order: int
    grid: tuple[int, ...]
    q: Array
    qd: Array | None
    qdd: Array | None
    efforts: Array
    time_step: float
    loads: list[tuple[int, Array]]
    params: tuple[list[int], Array] | None
    last: tuple[_native.Samples, tuple[int, ...]] | None
    follows: bool
    stops_short: bool
    is_driven: bool


class Poses(Base):
    def _last(self, last: State) -> State:
        if not isinstance(last, State):
            raise UsageError(f"`last` is a {type(last).__name__}; pass the state that an earlier call has returned")
        return last

    def _solve(
        self,
        motion: Sequence[Values],
        params: Named,
        loads: Named,
        errors: Errors,
        last: State | None = None,
        *,
        efforts: Values = 0.0,
        time_step: float = 0.0,
        read: Names | None = None,
        how: Literal["follow", "toward", "drive"] | None = None,
    ) -> tuple[State, Array]:
        if errors not in ("raise", "nan"):
            raise UsageError(f'`errors` is {errors!r}; give "raise" or "nan"')
        zeros = [0.0] * len(self.drivers)
        named = [*zip(("q", "qd", "qdd"), motion, strict=False), ("efforts", efforts)]
        given = {what: driver_rows(it, what, self.drivers, None if what == "q" else zeros) for what, it in named}
        shapes = {what: it.shape[:-1] for what, it in given.items()}
        forces, widths = [], dict(self._compiled.loads())
        for name, value in entries(loads, "loads"):
            forces.append(
                (
                    find("load", name, widths),
                    rows(by_label(value, name, "xy"), f"loads[{name!r}]", widths[name], "x and y"),
                )
            )
            shapes[f"loads[{name!r}]"] = forces[-1][1].shape[:-1]
        varied = {name: numbers(value, f"params[{name!r}]") for name, value in entries(params, "params")}
        shapes |= {f"params[{name!r}]": value.shape for name, value in varied.items()}
        positions = [find("parameter", name, self.params) for name in varied]
        earlier = None if last is None else (self._last(last)._samples.native, last._samples.shape)
        if earlier is not None:
            shapes["last"] = earlier[1]
        grid = common_shape(shapes)
        if math.prod(grid) > MOST_SAMPLES:
            raise UsageError(
                f"{listed_shapes(shapes)} broadcast to {math.prod(grid):.0e} samples; "
                "check their axes, or solve fewer at a time"
            )
        if last is not None and errors == "raise" and (lost := last._samples.failures):
            error = last._samples.error(lost)
            raise PoseError(f"`last` lacks a state to go on from: {error}", *error.args[1:])
        if how == "follow" and len(grid) <= len(shapes.get("last", ())):
            raise UsageError("the samples have no axis to follow; make time the first axis of `q`, which `last` lacks")
        call = _Call(
            len(motion) - 1,
            grid,
            given["q"],
            given.get("qd"),
            given.get("qdd"),
            given["efforts"],
            time_step=time_step,
            loads=forces,
            params=(positions, stacked(varied)) if varied else None,
            last=earlier,
            follows=how == "follow",
            stops_short=how == "toward",
            is_driven=how == "drive",
        )
        fields = {
            path: self._catalogue.field(path, call.order) for path in self._catalogue.paths(names(read), call.order)
        }
        sure = {path: field for path, field in fields.items() if not field.can_fail}
        out, state = room(sure, grid), self._state(self, self._compiled, ())
        native, fractions = _native.solve(self._compiled, call, [field.position for field in sure.values()], out)
        samples = state._made = Samples(native, self._catalogue, grid, errors == "raise", list(varied))
        if samples.raises:
            samples.judged(samples.failures)
        samples.keep(sure, out)
        samples.compute(fields)
        return state, fractions

    def position(
        self,
        q: Values,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
        read: Names | None = None,
    ) -> State:
        """The pose for each sample of `q`.

        Args:
            q: The values of the drivers. With several, they are the last axis, or a dict by name.
            params: Other values for some parameters. They broadcast with `q`, as do all arguments.
            loads: By load, its value: (..., 2) for a force. What is left out is zero.
            errors: With "nan", a sample that fails is NaN and has a `status`.
            read: Parts and results, such as "C" or "C.velocity", to compute at once. That is quicker than in turn.

        Raises:
            PoseError: If a sample fails, and `errors` is "raise".
        """
        state = self._state(self, self._compiled, (q,))
        if state._is_solved and params is loads is read is None and errors == "raise":
            return state
        return self._solve([q], params, loads, errors, read=read)[0]

    def velocity(
        self,
        q: Values,
        qd: Values,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
        read: Names | None = None,
    ) -> State:
        """The poses with their velocities, where the drivers have the speeds `qd`. See `position`."""
        state = self._state(self, self._compiled, (q, qd))
        if state._is_solved and params is loads is read is None and errors == "raise":
            return state
        return self._solve([q, qd], params, loads, errors, read=read)[0]

    def acceleration(
        self,
        q: Values,
        qd: Values,
        qdd: Values = 0.0,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
        read: Names | None = None,
    ) -> State:
        """The poses with their velocities and accelerations. See `position`."""
        state = self._state(self, self._compiled, (q, qd, qdd))
        if state._is_solved and params is loads is read is None and errors == "raise":
            return state
        return self._solve([q, qd, qdd], params, loads, errors, read=read)[0]

    def position_near(
        self,
        q: Values,
        last: State,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
    ) -> State:
        """The poses that are reached by moving from those of `last`, which broadcasts like any argument."""
        return self._solve([q], params, loads, errors, self._last(last))[0]

    def velocity_near(
        self,
        q: Values,
        qd: Values,
        last: State,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
    ) -> State:
        """The same with their velocities."""
        return self._solve([q, qd], params, loads, errors, self._last(last))[0]

    def acceleration_near(
        self,
        q: Values,
        qd: Values,
        qdd: Values,
        last: State,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
    ) -> State:
        """The same with their velocities and accelerations."""
        return self._solve([q, qd, qdd], params, loads, errors, self._last(last))[0]

    def position_toward(
        self,
        q: Values,
        last: State,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
    ) -> tuple[State, Array]:
        """The pose at `q` or just before a block, and the fraction of the way from `last` that it covers."""
        state, fractions = self._solve([q], params, loads, errors, self._last(last), how="toward")
        return state, state._samples.shaped(fractions)

    def follow(
        self,
        q: Values,
        qd: Values | None = None,
        qdd: Values | None = None,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
        last: State | None = None,
    ) -> State:
        """The states of a trajectory, each reached by moving from the one before it on the first axis.

        Further axes are trajectories of their own. Each starts from `last`, or else with a plain call.
        After a sample that fails, it goes on from the last that did not.
        """
        rates = [0.0 if qd is None else qd, qdd] if qdd is not None else [] if qd is None else [qd]
        return self._solve([q, *rates], params, loads, errors, last, how="follow")[0]

    def forward_dynamics(
        self,
        q: Values,
        qd: Values,
        efforts: Values = 0.0,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
        last: State | None = None,
    ) -> State:
        """The states in which the drivers supply `efforts`, with the accelerations that this causes."""
        self._compiled.check_dynamics()
        return self._solve([q, qd], params, loads, errors, last, efforts=efforts, how="drive")[0]

    def linearize(
        self,
        q: Values,
        qd: Values,
        efforts: Values = 0.0,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
        last: State | None = None,
    ) -> tuple[Array, Array]:
        """A and B of d/dt (q, qd) = A (q, qd) + B efforts, exactly, for small changes from each sample."""
        self._compiled.check_dynamics()
        state = self._solve([q, qd], params, loads, errors, last, efforts=efforts)[0]
        return state._read(".A"), state._read(".B")

    def step(
        self,
        q: Values,
        qd: Values,
        efforts: Values,
        dt: float,
        *,
        params: Named = None,
        loads: Named = None,
        errors: Errors = "raise",
        last: State | None = None,
    ) -> tuple[Any, Any]:
        """(q, qd) after one Runge-Kutta step of fourth order and `dt` seconds, under constant `efforts`.

        A step to a pose that a plain call would not give is an error, unless `last` is a state at `q`.
        """
        self._compiled.check_dynamics()
        dt, drivers = number(dt, "dt"), self.drivers
        if not math.isfinite(dt):
            raise UsageError(f"`dt` is {dt}; give a time in seconds")
        field = ".step_accelerations" if ".step_accelerations" in self._catalogue.fields else ".input_accelerations"
        given = [driver_rows(q, "q", drivers, None), driver_rows(qd, "qd", drivers, [0.0] * len(drivers))]
        place, speed = (it if len(drivers) > 1 else it[..., 0] for it in given)
        speeds, states, stage = [speed], [], place
        for part in (0.5, 0.5, 1.0, None):
            states.append(
                self._solve([stage, speeds[-1]], params, loads, errors, last, efforts=efforts, time_step=dt)[0]
            )
            if part is not None:
                stage = place + part * dt * speeds[-1]
                speeds.append(speed + part * dt * states[-1]._read(field))
        accelerations = [state._read(field) for state in states]
        moved, gained = (dt / 6 * (it[0] + 2 * (it[1] + it[2]) + it[3]) for it in (speeds, accelerations))
        if last is None and len(drivers) > 1:
            refolds = self._refolds(states[0], place + moved, params)
            if errors == "raise" and refolds.any():
                raise PoseError(
                    "this step passes a change point, beyond which a plain call would give another pose; "
                    "pass `last`, and renew it after each step with `last = mechanism.position_near(q, last)`",
                    "other_assembly",
                    drivers[0],
                    tuple(np.argwhere(refolds)[0].tolist()),
                    int(refolds.sum()),
                )
            gained = np.where(refolds[..., np.newaxis], np.nan, gained)
        return np.where(np.isnan(gained), np.nan, place + moved)[()], speed + gained

    def _refolds(self, start: State, q: Array, params: Named) -> NDArray[np.bool_]:
        """By sample, whether the pose that is reached from `start` is not that of a plain call."""
        paths = [f"{name}.position" for name in self.points]
        states = (self._solve([q], params, None, "nan", last, read=paths)[0] for last in (start, None))
        reached, plain = (np.concatenate([state._read(path) for path in paths], axis=-1) for state in states)
        extent = np.ptp(plain.reshape(*plain.shape[:-1], len(paths), 2), axis=-2).max(axis=-1)
        # Far above the digits that a singular pose loses, and far below another pose.
        return np.asarray(np.abs(reached - plain).max(axis=-1) > 1e-6 * extent)
