"""What a mechanism is made of, and its variants."""

from __future__ import annotations

import copy
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from . import _native
from ._arguments import Names, Ranges, Values, by_label, driver_ranges, driver_values, entries, number, numbers, warn
from ._numpy import ArrayLike
from ._results import Catalogue
from ._state import State
from ._table import Source, read_table
from .errors import UsageError


@dataclass(frozen=True)
class Recipe:
    """All that it takes to make a mechanism again."""

    text: str
    name: str
    mode: str | None = None
    inverse: str | None = None
    units: str | None = None
    params: tuple[tuple[str, float], ...] = ()


def definition(text: str) -> str:
    if not isinstance(text, str) or (text.endswith(".mech") and "{" not in text):
        raise UsageError("this takes the text of a definition; to read a file, call `kinemacro.load`")
    return text


class Base:
    def __init__(self, text: str, *, name: str = "mechanism", mode: str | None = None) -> None:
        self._start(_native.compile(name, definition(text), mode), mode)

    def _start(self, loaded: tuple[_native.Compiled, str, str, list[str]], mode: str | None) -> None:
        compiled, name, text, warnings = loaded
        self._recipe = Recipe(text, name, mode)
        self._drive(compiled)
        for warning in warnings:
            warn(warning.removeprefix("warning: "))

    def _drive(self, compiled: _native.Compiled) -> None:
        self._compiled, self._catalogue = compiled, Catalogue(compiled)
        self._state = self._catalogue.subclass(State)
        self._inverses: dict[str, Self] = {}

    def _variant(self, compiled: _native.Compiled, **changes: Any) -> Self:
        variant = copy.copy(self)
        variant._compiled, variant._recipe, variant._inverses = compiled, replace(self._recipe, **changes), {}
        return variant

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self._recipe))

    def __setstate__(self, state: dict[str, Any]) -> None:
        recipe = self._recipe = Recipe(**state)
        compiled = _native.compile(recipe.name, recipe.text, recipe.mode)[0].with_params(recipe.params)
        compiled = compiled if recipe.units is None else compiled.with_units(recipe.units)
        self._drive(compiled if recipe.inverse is None else compiled.inverse(recipe.inverse))

    def __repr__(self) -> str:
        return f"<Mechanism {self.name}, driven by {', '.join(self.drivers)}>"

    def with_params(self, changes: Mapping[str, float] | None = None, /, **more: float) -> Self:
        """The same mechanism with other values for some parameters."""
        given = {name: number(value, name) for name, value in [*entries(changes, "changes"), *more.items()]}
        return self._variant(
            self._compiled.with_params(list(given.items())), params=tuple((dict(self._recipe.params) | given).items())
        )

    def with_mode(self, mode: str | None) -> Self:
        """The same, assembled as the `assemble` of this name does, or as the default one."""
        variant = object.__new__(type(self))
        variant.__setstate__(self.__getstate__() | {"mode": mode})
        return variant

    def with_units(self, units: str) -> Self:
        """The same, whose drawings and words are in units such as "in,rpm". Numbers stay in SI."""
        return self._variant(self._compiled.with_units(units), units=units)

    def inverse(self, name: str) -> Self:
        """The same, driven by the coordinates of the `inverse` that has this name."""
        if name not in self._inverses:
            variant = self._variant(self._compiled.inverse(name), inverse=name)
            variant._drive(variant._compiled)
            self._inverses[name] = variant
        return self._inverses[name]

    @property
    def name(self) -> str:
        """What titles and generated code call it."""
        return self._recipe.name

    @property
    def text(self) -> str:
        """Its definition."""
        return self._recipe.text

    @property
    def drivers(self) -> tuple[str, ...]:
        """What `q` holds: the inputs, or the coordinates of an inverse."""
        return self._catalogue.names["drivers"]

    @property
    def outputs(self) -> tuple[str, ...]:
        """The rows of the Jacobian: the outputs, or the inputs that an inverse finds."""
        return self._catalogue.names["outputs"]

    @property
    def points(self) -> tuple[str, ...]:
        """The names of its points."""
        return self._catalogue.names["points"]

    @property
    def links(self) -> tuple[str, ...]:
        """The names of its links, the ground first."""
        return self._catalogue.names["links"]

    @property
    def slides(self) -> tuple[str, ...]:
        """The names of its slides and rolls."""
        return self._catalogue.names["slides"]

    @property
    def loads(self) -> tuple[str, ...]:
        """The names of its loads."""
        return tuple(name for name, _ in self._compiled.loads())

    @property
    def inverses(self) -> tuple[str, ...]:
        """The names of its inverses."""
        return self._catalogue.names["inverses"]

    @property
    def modes(self) -> tuple[str, ...]:
        """The names of its assemblies."""
        return tuple(name for name in self._catalogue.names["modes"] if name)

    @property
    def params(self) -> dict[str, float]:
        """By parameter, its value."""
        return dict(self._compiled.params())

    @property
    def assembled(self) -> dict[str, float]:
        """By driver, its value in the assembled pose. A call takes this as `q`."""
        return dict(zip(self.drivers, self._compiled.assembled(), strict=True))

    def _pose(self, at: Values | None) -> list[float]:
        pose = driver_values(at, "at", self.drivers, self._compiled.assembled())
        for index, value in enumerate(pose if at is not None else ()):
            self._doubt_degrees(index, value)
        return pose

    def _held(self, at: Values | None) -> Container[str]:
        """The drivers to which `at` gives a value."""
        if at is None:
            return ()
        return at if isinstance(at, Mapping) else self.drivers

    def _ranges(self, over: Ranges | None) -> dict[int, tuple[float, float]]:
        ranges = driver_ranges(over, self.drivers)
        for index, ends in ranges.items():
            self._doubt_degrees(index, max(ends, key=abs))
        return ranges

    def _doubt_degrees(self, driver: int, value: float) -> None:
        name = self.drivers[driver]
        if name in self._catalogue.names["angles"] and 30 <= abs(value) <= 720 and value % 15 == 0:
            warn(f"`{name}` is given {value:g} radians; if that is in degrees, write `np.radians({value:g})`")

    def _by_driver(self, given: Values | None, what: str) -> list[float]:
        return driver_values(given, what, self.drivers, [0.0] * len(self.drivers))

    def _under(
        self, loads: Mapping[str, ArrayLike] | None, table: Source | None = None, columns: Names | None = None
    ) -> _native.Compiled:
        """The engine's mechanism with these constant loads, and with those of a table."""
        compiled = self._compiled
        for name, value in entries(loads, "loads"):
            compiled = compiled.with_load(
                name, numbers(by_label(value, name, "xy"), f"loads[{name!r}]").ravel().tolist()
            )
        return compiled if table is None else compiled.with_table(read_table(table, "table", columns))
