"""Tables: those that sweeps and simulations give, and those that the engine reads."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._arguments import Names, entries, find, names, numbers, optional
from ._numpy import NDArray, np
from ._records import Balance
from .errors import UsageError

if TYPE_CHECKING:
    import pandas

    from ._native import _Table

#: A CSV file, or columns by their headings: a dict, a `Table` or a pandas frame.
Source: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any] | pandas.DataFrame"


class Table(Mapping[str, NDArray[Any]]):
    """Columns by name, such as `table["C.x"]`. They are those of the command's CSV, in SI and radians.

    Attributes:
        units: By column, its unit.
    """

    def __init__(self, found: _Table, drivers: int, rows: slice = slice(None)) -> None:
        columns, values, faults = found
        grid = values.reshape(-1, len(columns))
        status = np.full(len(grid), "ok", "U14")
        status[[row for row, _ in faults]] = [word for _, word in faults]
        # The engine gives the time last, and without a name that an input or output could have.
        ours = ["status", *(["time"] if not columns[-1][0] else [])]
        headings = [f"{name}.value" if name in ours else name or "time" for name, _ in columns]
        named: list[tuple[str, NDArray[Any]]] = list(zip(headings, grid[rows].T, strict=True))
        time = [named.pop()] if "time" in ours else []
        self._columns = dict([*time, *named[:drivers], ("status", status[rows]), *named[drivers:]])
        self.units = {
            name: unit.replace("²", "^2").replace("·", "*") for name, (_, unit) in zip(headings, columns, strict=True)
        }

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            try:
                find("column", name, self._columns)
            except UsageError as error:
                raise KeyError(str(error)) from None
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    @property
    def status(self) -> NDArray[np.str_]:
        """By row, "ok", or why some of its numbers are NaN."""
        return self._columns["status"]

    def to_pandas(self) -> pandas.DataFrame:
        """The same as a frame, whose `attrs["units"]` has the units."""
        frame: pandas.DataFrame = optional("pandas").DataFrame(self._columns)
        frame.attrs["units"] = dict(self.units)
        return frame

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.status)} rows: {', '.join(self)}>"


class Simulation(Table):
    """A free motion: `time`, and then the columns of a sweep.

    Attributes:
        balance: The energy up to the last row.
        stop: Why it ends before its time, if it does.
    """

    def __init__(self, found: _Table, drivers: int, balance: Balance, stop: str | None) -> None:
        super().__init__(found, drivers)
        self.balance, self.stop = balance, stop


def read_table(source: Source, what: str, columns: Names | None = None, units: Names | None = None) -> _native.Table:
    """Columns in memory go through the reader of files, so that both are understood alike."""
    if isinstance(source, str | os.PathLike):
        return _native.Table(source, None, names(columns), names(units))
    known = source.units if isinstance(source, Table) else getattr(source, "attrs", {}).get("units", {})
    if getattr(getattr(source, "index", None), "name", None) is not None:
        source = source.reset_index()  # type: ignore[union-attr]
    given = {name: numbers(it, f"{what}[{name!r}]") for name, it in entries(source, what) if name != "status"}
    if len(given) < 2 or len({it.shape for it in given.values()}) != 1 or any(it.ndim != 1 for it in given.values()):
        raise UsageError(f"`{what}` is no table; give two or more columns of one axis and equal length")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(f"{name} [{known[name]}]" if known.get(name) else name for name in given)
    writer.writerows(zip(*(it.tolist() for it in given.values()), strict=True))
    return _native.Table(what, text.getvalue(), names(columns), names(units))
