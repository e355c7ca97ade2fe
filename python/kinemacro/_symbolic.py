"""The closed form as expressions of a symbolic library."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from . import _libraries, _native
from ._results import Catalogue, Results

VARIABLES = ("q", "qd", "qdd", "effort", "param", "load")


@dataclass(frozen=True, eq=False)
class Symbols:
    """The variables. `q`, its rates and `efforts` are one symbol each, or columns if there are several drivers.

    Attributes:
        params: By parameter that is a symbol.
        values: The present values of those, by name.
        loads: By load: one symbol, or a column for a force.
    """

    q: Any
    qd: Any
    qdd: Any
    efforts: Any
    params: dict[str, Any]
    values: dict[str, float]
    loads: dict[str, Any]


class Formulas(Results[Any]):
    """The attributes of a state, as expressions in `symbols`. A vector is a column.

    They have the folds of a plain call at the present parameters. They check nothing:
    `conditions` say where they are right.
    """

    __slots__ = ("_builder", "_known", "_names")

    def __init__(self, builder: _Builder, catalogue: Catalogue) -> None:
        self._builder, self._names = builder, catalogue
        self._known: dict[int, Any] = {}

    @property
    def _catalogue(self) -> Catalogue:
        return self._names

    def _read(self, name: str) -> Any:
        return self._builder.shaped(self._entries(name), self._catalogue.field(name, 2).shape)

    def _entries(self, name: str) -> list[Any]:
        operations, roots = self._builder.native.formula(self._catalogue.field(name, 2).position)
        self._builder.build(operations, self._known, lambda _, value: value)
        return [self._known[root] for root in roots]

    @property
    def symbols(self) -> Symbols:
        """The variables."""
        return self._builder.symbols

    @property
    def conditions(self) -> list[Any]:
        """What must be true of a pose, so that it can be reached, has rates and is within its limits."""
        return self._entries(".conditions")

    @property
    def input_accelerations(self) -> Any:
        """The forward dynamics: the accelerations that `symbols.efforts` cause, shaped like `q`."""
        return self._read(".input_accelerations")

    @property
    def linear_model(self) -> tuple[Any, Any]:
        """A and B of d/dt (q, qd) = A (q, qd) + B efforts."""
        return self._read(".A"), self._read(".B")

    def steps(self, *names: str) -> tuple[list[tuple[Any, Any]], list[Any]]:
        """Results such as "C.velocity" or "efforts" in short steps, as `sympy.cse` would give them.

        Returns the intermediate symbols with their expressions, and then the results in terms of those.
        """
        catalogue, builder = self._catalogue, self._builder
        fields = [catalogue.fields[path] for name in names for path in catalogue.paths([name], 2)]
        formulas = [builder.native.formula(field.position) for field in fields]
        operations = sorted({it[0]: it for formula in formulas for it in formula[0]}.values())
        uses = Counter(it for _, name, operands, _ in operations if name not in VARIABLES for it in operands)
        uses.update(root for formula in formulas for root in formula[1])
        is_plain = {key for key, name, *_ in operations if name in (*VARIABLES, "number", "truth", "neg")}
        is_plain |= {key for key, name, *_ in operations if name in ("less", "at_most", "and", "or", "not")}
        fresh, steps = (builder.new_symbol(f"t{at}") for at in count(1)), []

        def bind(key: int, value: Any) -> Any:
            if uses[key] < 2 or key in is_plain:
                return value
            steps.append((next(fresh), value))
            return steps[-1][0]

        known: dict[int, Any] = {}
        builder.build(operations, known, bind)
        results = zip(formulas, fields, strict=True)
        return steps, [builder.shaped([known[root] for root in formula[1]], field.shape) for formula, field in results]

    def __repr__(self) -> str:
        return f"<Formulas of {', '.join(self._catalogue.parts)}>"


class _Builder:
    """Builds the expressions of one library from the operations of the engine."""

    def __init__(
        self, compiled: _native.Compiled, drivers: Sequence[str], library: _libraries.Library, params: list[str]
    ) -> None:
        self.native, self.library = _native.closed_form(compiled, params), library
        values, loads = dict(compiled.params()), compiled.loads()
        self._taken = {*drivers, *values, *(name for name, _ in loads)}
        self._variables: dict[str, list[Any]] = {
            "q": [library.symbol(name) for name in drivers],
            "qd": [self.new_symbol(f"{name}_dot") for name in drivers],
            "qdd": [self.new_symbol(f"{name}_ddot") for name in drivers],
            "effort": [self.new_symbol(f"{name}_effort") for name in drivers],
            "param": [library.symbol(name) for name in values],
            "load": [
                [library.symbol(name)] if width == 1 else [self.new_symbol(f"{name}_{axis}") for axis in "xy"]
                for name, width in loads
            ],
        }
        q, qd, qdd, efforts = (self._column(self._variables[kind]) for kind in VARIABLES[:4])
        symbolic = {name: it for name, it in zip(values, self._variables["param"], strict=True) if name in params}
        forces = {name: self._column(it) for (name, _), it in zip(loads, self._variables["load"], strict=True)}
        self.symbols = Symbols(q, qd, qdd, efforts, symbolic, {name: values[name] for name in symbolic}, forces)

    def new_symbol(self, name: str) -> Any:
        """A symbol whose name no variable has."""
        while name in self._taken:
            name += "_"
        return self.library.symbol(name)

    def _column(self, entries: list[Any]) -> Any:
        return self.shaped(entries, () if len(entries) == 1 else (len(entries),))

    def shaped(self, entries: list[Any], shape: tuple[int, ...]) -> Any:
        return self.library.matrix(entries, shape[0], (*shape, 1)[1]) if shape else entries[0]

    def build(
        self,
        operations: Sequence[tuple[int, str, list[int], list[float]]],
        known: dict[int, Any],
        bind: Callable[[int, Any], Any],
    ) -> None:
        """Adds to `known` the expression of each operation, as `bind` makes it."""
        spell = self.library.operations
        for key, name, operands, values in operations:
            if key in known:
                continue
            value: Any
            if name in VARIABLES:
                value = self._variables[name]
                for at in operands:
                    value = value[at]
            elif name == "table":
                value = self._look_up(known[operands[0]], list(enumerate(values)))
            else:
                value = spell[name](*values, *(known[it] for it in operands))
            known[key] = bind(key, value)

    def _look_up(self, row: Any, entries: list[tuple[int, float]]) -> Any:
        spell, half = self.library.operations, len(entries) // 2
        if not half:
            return spell["number"](entries[0][1])
        is_early = spell["less"](row, spell["number"](float(entries[half][0])))
        return spell["select"](is_early, self._look_up(row, entries[:half]), self._look_up(row, entries[half:]))


def formulas(compiled: _native.Compiled, catalogue: Catalogue, library: str, params: list[str]) -> Formulas:
    spelling = _libraries.sympy() if library == "sympy" else _libraries.casadi()
    return catalogue.subclass(Formulas)(_Builder(compiled, catalogue.names["drivers"], spelling, params), catalogue)
