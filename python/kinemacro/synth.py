"""Synthesis: from a wanted motion to a definition.

Each function returns a `Design`, or raises `NoSolutionError` with the defect of the best that was
found. A table is a CSV file, or columns by their headings: a dict, a `Table` or a pandas frame.
`columns` renames its columns, and `unit` gives units, such as ("mm", "deg"), to those that have none.
"""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._arguments import Names, entries, names, number, numbers, pair, whole
from ._base import Recipe, definition
from ._mechanism import Mechanism
from ._numpy import ArrayLike
from ._table import Source, read_table
from .errors import UsageError

__all__ = ["Design", "fit", "function", "motion", "quick_return"]


@dataclass(frozen=True)
class Design:
    """A definition that has been compiled and analysed.

    Attributes:
        text: That of its .mech file.
        findings: What it achieves, a line each.
    """

    text: str
    findings: list[str]

    @cached_property
    def mechanism(self) -> Mechanism:
        """The mechanism that it defines."""
        return Mechanism(self.text, name="design")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it to a .mech file."""
        Path(path).write_text(self.text, encoding="utf-8", newline="")

    def _repr_svg_(self) -> str:
        return self.mechanism._repr_svg_()


def function(
    pairs: ArrayLike | Source,
    *,
    linkage: Literal["four-bar", "slider-crank"] | None = None,
    ground: float | None = None,
    chebyshev: int | None = None,
    input_range: Sequence[float] | None = None,
    output_range: Sequence[float] | None = None,
    max_error: float | None = None,
    columns: Names | None = None,
    unit: Names | None = None,
) -> Design:
    """A four-bar or slider-crank whose output follows its input: exactly at three pairs, or by least squares.

    Args:
        pairs: Rows of the crank's angle and the rocker's angle or the slider's x, or a table of them.
        linkage: By default a four-bar, unless a table's outputs are lengths.
        ground: The distance between the fixed pivots of a four-bar, by default 0.1.
        chebyshev: Design for so many points at Chebyshev spacing, not for every pair.
        input_range: The angles that the first and the last input stand for. Likewise `output_range`.
        max_error: The largest error of the output that counts as a fit, by default 5% of its range.
    """
    given = _points(pairs, "pairs", 2, columns, unit)
    if isinstance(given, list) and (input_range is not None or output_range is not None):
        headings = ["x" if input_range is not None else "input [rad]", "y" if output_range is not None else "output"]
        given = read_table(dict(zip(headings, zip(*given, strict=True), strict=False)), "pairs")
    _refuse_degrees(given, 0, "pairs")
    options = {
        "linkage": linkage,
        "ground": _optional(ground, "ground"),
        "chebyshev": None if chebyshev is None else whole(chebyshev, "chebyshev", 3, 1000),
        "input_range": None if input_range is None else pair(input_range, "input_range"),
        "output_range": None if output_range is None else pair(output_range, "output_range"),
        "max_error": _optional(max_error, "max_error"),
    }
    return Design(*_native.function(given, options))


def motion(
    poses: ArrayLike | Source,
    *,
    fixed: ArrayLike = (),
    moving: ArrayLike = (),
    columns: Names | None = None,
    unit: Names | None = None,
) -> Design:
    """A four-bar that carries a body through two or three poses. Each of its two side links needs one pivot.

    Args:
        poses: Rows of the x and y of the body's origin and the angle of its x-axis, or a table of them.
        fixed: Pivots on the ground, in world coordinates.
        moving: Pivots on the body, in its own coordinates.
    """
    given = _points(poses, "poses", 3, columns, unit)
    _refuse_degrees(given, 2, "poses")
    return Design(*_native.motion(given, _listed(fixed, "fixed", 2), _listed(moving, "moving", 2)))


def quick_return(
    ratio: float,
    *,
    swing: float | None = None,
    stroke: float | None = None,
    rocker: float | None = None,
    linkage: Literal["crank-rocker", "slotted-lever"] | None = None,
    min_transmission: float | None = None,
) -> Design:
    """A crank-rocker or slotted lever whose slow stroke takes `ratio` times as long as its quick one.

    A crank-rocker takes a `swing`, or two of `swing`, `stroke` and the length of the `rocker`. A slotted
    lever takes a `stroke` alone. No transmission angle below `min_transmission` is accepted.
    """
    sizes = {"swing": swing, "stroke": stroke, "rocker": rocker, "min_transmission": min_transmission}
    return Design(
        *_native.quick_return(number(ratio, "ratio"), [_optional(it, name) for name, it in sizes.items()], linkage)
    )


def fit(
    mechanism: Mechanism | str,
    target: Source,
    *,
    follow: Names | None = None,
    untimed: bool = False,
    unordered: bool = False,
    vary: Names | None = None,
    fix: Names | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    max_error: float | Mapping[str, float] | None = None,
    restarts: int = 32,
    seed: int = 0,
    columns: Names | None = None,
    unit: Names | None = None,
) -> Design:
    """The same definition with new defaults, with which it follows a path, a function or measurements.

    Args:
        mechanism: A mechanism as it was loaded, or the text of a definition, which may break its own claims.
        target: A table whose columns are inputs, outputs and coordinates of points, such as "theta" and "P.x".
        follow: The points and outputs that are to follow. By default, all that the table names.
        untimed: Ignore the input's column, so that only the shape of the path counts.
        unordered: The same, and let the rows be met in any order.
        vary: The only parameters that may change. `fix` names those that may not.
        bounds: By parameter, its least and greatest value. Either may be `None`.
        max_error: The largest error that counts as a fit, for all or by name. By default 5% of the target's size.
        restarts: Random starts to try after the definition's own values. `seed` picks them.
    """
    recipe = mechanism._recipe if isinstance(mechanism, Mechanism) else Recipe(definition(mechanism), "mechanism")
    if recipe.params or recipe.mode is not None or recipe.inverse is not None:
        raise UsageError(
            "a fit rewrites the text of a definition, which lacks this variant's parameters, mode or inverse; "
            "write those into the text, and pass that"
        )
    errors = (
        entries(max_error, "max_error") if max_error is None or isinstance(max_error, Mapping) else [(None, max_error)]
    )
    options = {
        "follow": names(follow),
        "untimed": bool(untimed),
        "unordered": bool(unordered),
        "vary": names(vary),
        "fix": names(fix),
        "bounds": [(it, _ends(ends, f"bounds[{it!r}]")) for it, ends in entries(bounds, "bounds")],
        "max_error": [(it, number(error, "max_error")) for it, error in errors],
        "restarts": whole(restarts, "restarts", 0, 10**6),
        "seed": whole(seed, "seed", 0, 2**64 - 1),
    }
    return Design(*_native.fit(recipe.name, recipe.text, read_table(target, "target", columns, unit), options))


def _refuse_degrees(given: _native.Table | list[list[float]], column: int, what: str) -> None:
    """The reader of tables does the same."""
    for angle in (row[column] for row in (given if isinstance(given, list) else ()) if abs(row[column]) > 2 * math.tau):
        raise UsageError(f"`{what}` has an angle of {angle:g} radians; if that is in degrees, use `np.radians`")


def _optional(value: float | None, what: str) -> float | None:
    return None if value is None else number(value, what)


def _ends(ends: Any, what: str) -> tuple[float, float]:
    is_pair = isinstance(ends, Sequence) and len(ends) == 2
    return pair(
        [sign * math.inf if it is None else it for sign, it in zip((-1, 1), ends, strict=True)] if is_pair else ends,
        what,
    )


def _listed(given: object, what: str, width: int) -> list[list[float]]:
    array = numbers(given, what)
    if array.size and (array.ndim not in (1, 2) or array.shape[-1] != width):
        raise UsageError(f"`{what}` has the shape {array.shape}; give rows of {width} numbers")
    listed: list[list[float]] = array.reshape(-1, width).tolist()
    return listed


def _points(
    given: Any, what: str, width: int, columns: Names | None, unit: Names | None
) -> _native.Table | list[list[float]]:
    if isinstance(given, str | os.PathLike) or hasattr(given, "items"):
        return read_table(given, what, columns, unit)
    if columns is not None or unit is not None:
        raise UsageError(f"`columns` and `unit` are for tables; give the rows of `{what}` in SI and radians")
    return _listed(given, what, width)
