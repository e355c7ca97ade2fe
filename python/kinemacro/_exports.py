"""A mechanism in other forms: drawings, reports, code, a MuJoCo model, and formulas."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias, TypedDict, Unpack

from . import _native
from ._arguments import Names, Ranges, Values, names, number, warn, whole
from ._figures import Drawing, Report
from ._poses import Named
from ._studies import Studies, _Run
from ._symbolic import Formulas, formulas
from ._table import Source
from .errors import UsageError

Diagram: TypeAlias = Literal[
    "mechanism", "velocity", "acceleration", "centres", "circle", "centrodes", "plots", "moment"
]


class View(TypedDict, total=False):
    """What a drawing or a report shows. The names are those of the command's flags."""

    at: Values
    speed: Values
    accel: Values
    over: Ranges
    steps: int
    trace: Names
    plot: Names
    against: str
    centrodes: str | Sequence[str]
    loads: Named
    table: Source
    columns: Names
    time: float
    efforts: Values


class _Request(NamedTuple):
    at: Sequence[float | None] = ()
    speeds: Sequence[float] = ()
    accelerations: Sequence[float] = ()
    over: Sequence[tuple[float, float] | None] = ()
    steps: int | None = None
    traced: Sequence[str] = ()
    plotted: Sequence[str] = ()
    against: str | None = None
    centrodes: tuple[str, str] | None = None
    run: _Run | None = None


class Exports(Studies):
    def draw(self, diagram: Diagram = "mechanism", **view: Unpack[View]) -> Drawing:
        """One diagram, as SVG. It takes the arguments of `report`, and `against` for the input along the plots."""
        return Drawing(self._figure(diagram, view))

    def report(self, **view: Unpack[View]) -> Report:
        """A page that plays the mechanism with its diagrams, values and plots.

        Args:
            at: The pose that is shown first.
            speed: The speeds in every pose. Likewise `accel`, `loads` and `table`.
            over: The ranges that the inputs run through, in so many `steps`.
            trace: The points that leave paths.
            plot: The links, slides, outputs and points to plot.
            centrodes: The link of the moving centrode, or it and that of the fixed one.
            time: The length of a simulation to show, which starts from `at` and `speed` under `efforts`.
        """
        return Report(self._figure(None, view))

    def _repr_svg_(self) -> str:
        return self.draw()._repr_svg_()

    def _figure(self, diagram: str | None, view: View) -> str:
        given = {name for name, value in view.items() if value is not None}
        for name in set(view) - View.__optional_keys__:
            raise TypeError(f"there is no argument `{name}`; choose from {', '.join(View.__annotations__)}")
        for name in given & ({"accel", "over", "against", "centrodes"} if "time" in given else {"efforts"}):
            raise UsageError(f"`{name}` does not go {'with' if 'time' in given else 'without'} `time`; leave it out")
        at, speed, steps = view.get("at"), view.get("speed"), view.get("steps")
        request = _Request(traced=names(view.get("trace")), plotted=names(view.get("plot")))
        if "time" in given:
            time = number(view["time"], "time")
            usual = 100 * math.ceil(min(6, max(2, time / 2)))
            request = request._replace(
                run=self._run(time, usual if steps is None else steps, at, speed, view.get("efforts"), 1e-8)
            )
        else:
            held = self._held(at)
            ranges, links = self._ranges(view.get("over")), [*names(view.get("centrodes")), "ground"]
            request = request._replace(
                at=[it if name in held else None for name, it in zip(self.drivers, self._pose(at), strict=True)],
                speeds=self._by_driver(speed, "speed") if given & {"speed", "accel"} else (),
                accelerations=self._by_driver(view.get("accel"), "accel"),
                over=[ranges.get(index) for index in range(len(self.drivers))],
                steps=None if steps is None else whole(steps, "steps", 1),
                against=view.get("against"),
                centrodes=(links[1], links[0]) if len(links) > 1 else None,
            )
        text, end = _native.figure(
            self._under(view.get("loads"), view.get("table"), view.get("columns")), self.name, diagram, request
        )
        if end is not None:
            warn(end[0])
        return text

    def to_sympy(self, params: Names | None = None) -> Formulas:
        """The closed form as expressions of SymPy. Only these `params` are symbols, if they are given."""
        return formulas(
            self._compiled, self._catalogue, "sympy", list(self.params) if params is None else names(params)
        )

    def to_casadi(self, params: Names | None = None) -> Formulas:
        """The same as `SX` expressions of CasADi."""
        return formulas(
            self._compiled, self._catalogue, "casadi", list(self.params) if params is None else names(params)
        )

    def to_rust(self, name: str | None = None) -> str:
        """The module that the macro would make of the definition."""
        return _native.to_rust(name or self.name, self._definition())

    def to_c(
        self,
        name: str | None = None,
        *,
        single: bool = False,
        functions: Names | None = None,
        results: Names | None = None,
    ) -> str:
        """A C header, in `float` if `single`. It has only these `functions` and `results`, if any are named."""
        return _native.to_c(name or self.name, self._definition(), single, [names(functions), names(results)], None)[0]

    def to_c_library(
        self,
        header: str,
        name: str | None = None,
        *,
        single: bool = False,
        functions: Names | None = None,
        results: Names | None = None,
    ) -> tuple[str, str]:
        """The same as a header, and a .c file with exported functions that includes it as `header`."""
        files = _native.to_c(name or self.name, self._definition(), single, [names(functions), names(results)], header)
        return files[0], files[1]

    def _definition(self) -> str:
        if self._recipe.params or self._recipe.mode is not None:
            warn("generated code has the definition's own defaults; set parameters and modes where it is called")
        return self.text

    def to_mjcf(self, at: Values | None = None) -> str:
        """A model for MuJoCo, which starts from the pose `at`. It warns of each way in which that differs."""
        xml, differences = _native.to_mjcf(self._compiled, self.name, self._pose(at))
        for difference in differences:
            warn(difference)
        return xml
