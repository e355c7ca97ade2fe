"""The calls about a whole motion: sweeps, simulations, cycles, resting poses and tolerances."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from . import _native
from ._arguments import Names, Ranges, Values, entries, names, number, warn, whole
from ._base import Base
from ._numpy import np
from ._poses import Named
from ._records import (
    Balance,
    Cycle,
    Extremes,
    FourBar,
    InputRange,
    LimitPosition,
    Mode,
    Rest,
    Spread,
    Tolerances,
    TurningMoment,
)
from ._table import Simulation, Source, Table
from .errors import SimulationError, UsageError

if TYPE_CHECKING:
    from ._native import _Swing


class _Run(NamedTuple):
    q: list[float]
    qd: list[float]
    efforts: list[float]
    time: float
    steps: int
    tolerance: float


class Studies(Base):
    def check(self) -> str:
        """What `kinemacro check` prints: the mobility, solving order, range, class, swings and strokes."""
        return _native.overview(self._compiled, self.name)

    def input_range(self) -> InputRange | None:
        """The values that the only driver can take. `None` if there are several, or it cannot be assembled."""
        found = _native.input_range(self._compiled)
        return None if found is None else InputRange(*found)

    def four_bars(self) -> list[FourBar]:
        """Each four-bar loop on the ground, with its Grashof class."""
        return [
            FourBar(tuple(links), tuple(pins), tuple(lengths), re.sub("(?<=.)([A-Z])", r"_\1", kind).lower(), is_flat)
            for links, pins, lengths, kind, is_flat in _native.four_bars(self._compiled)
        ]

    def cycle(self) -> Cycle:
        """The swings, strokes, time ratios and extreme transmission angles of the whole motion."""
        found = _native.summary(self._compiled)
        if found is None:
            if len(self.drivers) == 1 and self.input_range() is None:
                raise UsageError("with these parameters the assembled pose is out of reach; assemble at another input")
            raise UsageError(
                "a cycle needs one input whose motion ends or repeats; give the input an `over`, or use `sweep`"
            )
        start, end, is_periodic, kinds = found
        return Cycle(start, end, is_periodic, *({name: _extremes(it) for name, it in kind} for kind in kinds))

    def sweep(
        self,
        over: Ranges | None = None,
        steps: int = 360,
        *,
        at: Values | None = None,
        speed: Values | None = None,
        accel: Values | None = None,
        loads: Named = None,
        table: Source | None = None,
        columns: Names | None = None,
        only: Names | None = None,
    ) -> Table:
        """A motion in equal steps, with `steps` + 1 rows. Angles count their turns, and a row keeps what it can.

        Args:
            over: The ends of the range, or ranges by input, which move together. By default, the whole motion.
            at: The values of the inputs that are not swept. By default, as assembled.
            speed: The speeds in every row. Likewise `accel` and `loads`.
            table: Further loads, against an input. `columns` renames its columns.
            only: The points, links, joints, inputs and outputs whose columns are wanted. By default, all.
        """
        compiled, ranges = self._under(loads, table, columns), self._ranges(over)
        if not ranges:
            usual = _native.default_sweep(compiled)
            if usual is None:
                raise UsageError(f"there is no range to sweep; give one, as over={{{self.drivers[0]!r}: (low, high)}}")
            ranges = {usual[0]: (usual[1][0], usual[1][1])}
        held = self._held(at)
        for name in (self.drivers[index] for index in ranges if self.drivers[index] in held):
            raise UsageError(f"`{name}` is swept, and `at` holds it; give `at` as a dict of the other inputs")
        pose = self._pose(at)
        ends = [[ranges[i][end] if i in ranges else it for i, it in enumerate(pose)] for end in (0, 1)]
        line = [*ends, self._by_driver(speed, "speed"), self._by_driver(accel, "accel")]
        found, gap = _native.sweep(compiled, line, whole(steps, "steps", 1), names(only))
        rows = Table(found, len(self.drivers))
        if failed := found[2]:
            warn(f"{len(failed)} of {len(rows.status)} rows lack results; row {failed[0][0]} is {failed[0][1]!r}")
        if gap is not None:
            warn(gap)
        return rows

    def simulate(
        self,
        time: float,
        steps: int = 1000,
        *,
        at: Values | None = None,
        speed: Values | None = None,
        efforts: Values | None = None,
        loads: Named = None,
        table: Source | None = None,
        columns: Names | None = None,
        tolerance: float = 1e-8,
        only: Names | None = None,
    ) -> Simulation:
        """The motion that forces cause in `time` seconds, in `steps` + 1 rows. At a `limit` it warns and ends.

        Args:
            at: The values of the inputs at the start. By default, as assembled.
            speed: Their speeds at the start.
            efforts: What they supply throughout. Likewise `loads`.
            table: Further efforts and loads, against time or an input.
            tolerance: The error aimed at, in radians or lengths of the longest link.
            only: As for `sweep`.

        Raises:
            SimulationError: If the motion cannot go on. It holds the rows up to then.
        """
        run = self._run(time, steps, at, speed, efforts, tolerance)
        found, balance, end = _native.simulate(self._under(loads, table, columns), run, names(only))
        simulation = Simulation(found, len(self.drivers), Balance(*balance), None if end is None else end[0])
        if end is not None:
            if not end[1]:
                raise SimulationError(end[0], simulation)
            warn(end[0])
        return simulation

    def _run(
        self, time: float, steps: int, at: Values | None, speed: Values | None, efforts: Values | None, tolerance: float
    ) -> _Run:
        rates = self._by_driver(speed, "speed"), self._by_driver(efforts, "efforts")
        return _Run(
            self._pose(at), *rates, number(time, "time"), whole(steps, "steps", 1), number(tolerance, "tolerance")
        )

    def rest(self, *, at: Values | None = None, efforts: Values | None = None, loads: Named = None) -> Rest:
        """Where the mechanism comes to rest if it is let down from `at`, with its stability and natural frequencies."""
        found = _native.rest(self._under(loads), self._pose(at), self._by_driver(efforts, "efforts"))
        stability, modes, coordinates, positions, angles = found
        values = dict(zip(self._catalogue.names["coordinates"], coordinates, strict=True))
        return Rest(
            np.array([values[name] for name in self.drivers]).squeeze()[()],
            stability,
            tuple(Mode(frequency, growth, np.array(shape)) for frequency, growth, shape in modes),
            values,
            dict(zip(self.points, np.array(positions), strict=True)),
            dict(zip(self.links, angles, strict=True)),
        )

    def turning_moment(
        self,
        speed: float,
        fluctuation: float = 0.02,
        *,
        loads: Named = None,
        table: Source | None = None,
        columns: Names | None = None,
    ) -> TurningMoment:
        """The figures of a crank's cycle at a steady `speed`, and the flywheel for this `fluctuation` of speed."""
        if not 0 < number(fluctuation, "fluctuation") < 1:
            raise UsageError("`fluctuation` is out of range; give a part of the mean speed, as 0.02 for 1% either way")
        return TurningMoment(
            *_native.turning_moment(self._under(loads, table, columns), number(speed, "speed"), float(fluctuation))
        )

    def tolerance(
        self,
        tolerances: Mapping[str, float] | None = None,
        *,
        at: Values | None = None,
        over: Ranges | None = None,
        steps: int | None = None,
        points: Names | None = None,
    ) -> Tolerances:
        """The sensitivities of the outputs, and the bands that `tolerances` give: in one pose, and over the cycle.

        Args:
            tolerances: By parameter or input, how far it may be off either way.
            at: The pose. By default, as assembled.
            over: The ranges of the cycle, of which several make a grid. By default, the whole motion.
            steps: Equal steps in each range.
            points: Those whose x and y are followed too. Without outputs, all that move.
        """
        widths = [(name, number(width, f"tolerances[{name!r}]")) for name, width in entries(tolerances, "tolerances")]
        ranges = [(self.drivers[index], ends) for index, ends in self._ranges(over).items()]
        q, count = self._pose(at), None if steps is None else whole(steps, "steps", 1)
        found, too_wide = _native.tolerance(self._compiled, widths, names(points), (q, ranges, count))
        for name in too_wide:
            warn(f"the tolerance of `{name}` is too wide for bands to first order; it is in metres or radians")
        if failed := found[2]:
            warn(f"{len(failed)} poses of the cycle have no bands, and those next to them may have no bound")
        causes, first = [*self.params, *self.drivers], len(self.drivers)
        here = found[1][first : len(found[0])].reshape(-1, 3 + len(causes)).tolist()
        outputs = {
            name: Spread(value, worst_case, rss, dict(zip(causes, slopes, strict=True)))
            for (name, _), (value, worst_case, rss, *slopes) in zip(
                found[0][first :: 3 + len(causes)], here, strict=True
            )
        }
        return Tolerances(dict(zip(self.drivers, q, strict=True)), outputs, Table(found, first, slice(1, None)))


def _extremes(found: _Swing | None) -> Extremes | None:
    if found is None:
        return None
    least, greatest, advance, time_ratio, limits = found
    return Extremes(
        LimitPosition(*least), LimitPosition(*greatest), advance, time_ratio, tuple(LimitPosition(*it) for it in limits)
    )
