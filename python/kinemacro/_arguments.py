"""From what callers write to what the engine takes."""

from __future__ import annotations

import importlib
import operator
import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from types import FrameType
from typing import Any, TypeAlias

from . import _native
from ._numpy import ArrayLike, NDArray, np
from .errors import MechanismWarning, UsageError

Array: TypeAlias = "NDArray[np.float64]"
#: Numbers for the drivers: an array, whose last axis they are if there are several, or arrays by name.
Values: TypeAlias = ArrayLike | Mapping[str, ArrayLike]
#: The ends of the only driver's range, or of several by name.
Ranges: TypeAlias = Sequence[float] | Mapping[str, Sequence[float]]
Names: TypeAlias = str | Iterable[str]


def numbers(value: object, what: str) -> Array:
    """`value` as floats. NumPy alone would take `None` for NaN, parse text, and drop an imaginary part."""
    if (hasattr(value, "is_symbolic") and type(value).__name__ != "DM") or getattr(value, "free_symbols", None):
        raise UsageError(f"`{what}` is a symbol; for formulas, call `to_casadi()` or `to_sympy()`")
    try:
        array = np.asanyarray(value)
        is_loose = array.dtype == object and not any(it is None or isinstance(it, str | bytes) for it in array.flat)
        if array.dtype.kind in "fiub" or is_loose:
            floats = array.astype(np.float64, copy=False)
            return np.asarray(floats.filled(np.nan) if hasattr(floats, "filled") else floats)
    except (TypeError, ValueError, OverflowError):
        pass
    raise UsageError(f"`{what}` is not a real number or an array of them; give plain numbers, in SI and radians")


def number(value: object, what: str) -> float:
    array = numbers(value, what)
    if array.ndim:
        raise UsageError(f"`{what}` is an array; give one number")
    return float(array)


def whole(value: Any, what: str, least: int, most: int = 10**9) -> int:
    if not hasattr(value, "__index__") or not least <= operator.index(value) <= most:
        raise UsageError(f"`{what}` is {value!r}; give a whole number from {least} to {most}")
    return operator.index(value)


def pair(value: object, what: str) -> tuple[float, float]:
    array = numbers(value, what)
    if array.shape != (2,):
        raise UsageError(f"`{what}` has the shape {array.shape}; give two numbers")
    return float(array[0]), float(array[1])


def names(given: Names | None) -> list[str]:
    if isinstance(given, Mapping):
        raise UsageError(f"these values would be ignored: {given}; give only the names")
    return [given] if isinstance(given, str) else list(() if given is None else given)


def entries(given: object, what: str) -> list[tuple[str, Any]]:
    """The items of an optional mapping."""
    if given is not None and not hasattr(given, "items"):
        raise UsageError(f"`{what}` is a {type(given).__name__}; give a dict of names and values")
    return [] if given is None else [(str(name), value) for name, value in given.items()]


def find(kind: str, name: str, known: Iterable[str]) -> int:
    """The position of `name`, or an error that offers the nearest."""
    listed = list(known)
    return listed.index(name) if name in listed else _native.Compiled.find(kind, str(name), listed)


def listed_shapes(shapes: Mapping[str, tuple[int, ...]]) -> str:
    return ", ".join(f"`{name}` {shape}" for name, shape in shapes.items() if shape)


def common_shape(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    """The shape that arguments broadcast to."""
    distinct = set(shapes.values()) - {()}
    try:
        return np.broadcast_shapes(*distinct) if len(distinct) > 1 else next(iter(distinct), ())
    except ValueError:
        raise UsageError(
            f"the shapes of the samples do not broadcast: {listed_shapes(shapes)}; "
            "give them equal lengths, or give each an axis of its own, as in `lengths[:, None]`"
        ) from None


def packed(array: Array) -> Array:
    """`array`, or a copy of it that lies in memory as the engine reads it."""
    return array if array.flags.c_contiguous and array.flags.aligned else array.copy()


def stacked(columns: Mapping[str, Array]) -> Array:
    """The `columns`, broadcast, along a new last axis."""
    shape = common_shape({name: column.shape for name, column in columns.items()})
    return packed(np.stack([np.broadcast_to(column, shape) for column in columns.values()], axis=-1))


def by_label(value: Any, what: str, wanted: Sequence[str]) -> Any:
    """The `wanted` columns of a pandas frame or entries of a series, if it names any of them. Else `value`."""
    labels = getattr(value, "columns", value.index) if hasattr(value, "iloc") else ()
    if not any(name in labels for name in wanted):
        return value
    for name in (name for name in wanted if name not in labels):
        raise UsageError(f"`{what}` lacks `{name}`; give a value for each of {', '.join(wanted)}")
    return value[wanted[0]] if len(wanted) == 1 else value[list(wanted)]


def rows(value: object, what: str, width: int, advice: str) -> Array:
    """`value` with a last axis of this `width`. An axis of width 1 is added."""
    array = numbers(value, what)
    if width == 1:
        array = array[..., np.newaxis]
    elif array.shape[-1:] != (width,):
        raise UsageError(f"`{what}` has the shape {array.shape}; make its last axis {advice}")
    return packed(array)


def driver_rows(value: Values, what: str, drivers: Sequence[str], defaults: Sequence[float] | None) -> Array:
    """A row for each sample, with a number for each driver. A mapping may leave out those that have `defaults`."""
    if isinstance(value, Mapping):
        given = {drivers[find("input", name, drivers)]: numbers(it, f"{what}[{name!r}]") for name, it in value.items()}
        usual = {name: np.asarray(it) for name, it in zip(drivers, defaults or (), strict=False)}
        if lacking := [name for name in drivers if name not in given | usual]:
            raise UsageError(f"`{what}` lacks `{lacking[0]}`; give a value for each of {', '.join(drivers)}")
        return stacked({name: (usual | given)[name] for name in drivers})
    if isinstance(value, int | float) and value == 0:
        return np.zeros(len(drivers))
    return rows(by_label(value, what, drivers), what, len(drivers), f"the {len(drivers)} inputs: {', '.join(drivers)}")


def driver_values(value: Values | None, what: str, drivers: Sequence[str], defaults: Sequence[float]) -> list[float]:
    """The same for a single pose."""
    array = np.asarray(defaults) if value is None else driver_rows(value, what, drivers, defaults)
    if array.size != len(drivers):
        raise UsageError(f"`{what}` has several samples; give one number for each of {', '.join(drivers)}")
    return [float(it) for it in array.flat]


def driver_ranges(over: Ranges | None, drivers: Sequence[str]) -> dict[int, tuple[float, float]]:
    if over is None or isinstance(over, Mapping):
        return {find("input", name, drivers): pair(ends, f"over[{name!r}]") for name, ends in entries(over, "over")}
    if len(drivers) > 1:
        raise UsageError(f"`over` names no input; write it as {{{drivers[0]!r}: (low, high)}}")
    return {0: pair(over, "over")}


def optional(library: str) -> Any:
    """A library that the package does not depend on."""
    try:
        return importlib.import_module(library)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {library}; run `pip install {library}`", name=library) from error


def warn(message: str) -> None:
    """Warns at the line that has called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MechanismWarning, stacklevel=level)
