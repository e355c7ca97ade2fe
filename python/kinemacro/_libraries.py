"""How SymPy and CasADi spell the operations of the engine."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ._arguments import optional

ARITHMETIC: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
}


@dataclass(frozen=True)
class Library:
    symbol: Callable[[str], Any]
    #: From its entries by rows, and the numbers of rows and columns.
    matrix: Callable[[Sequence[Any], int, int], Any]
    operations: dict[str, Callable[..., Any]]


def sympy() -> Library:
    it = optional("sympy")

    def number(value: float) -> Any:
        # Whole numbers, a half and quarter turns stay exact, so that they cancel and print well.
        if (abs(value) < 1e6 and value.is_integer()) or abs(value) == 0.5:
            return it.Rational(value)
        quarters = value / (math.pi / 2)
        return it.Integer(quarters) * it.pi / 2 if abs(quarters) <= 8 and quarters.is_integer() else it.Float(value)

    def select(test: Any, yes: Any, no: Any) -> Any:
        # The constructors would try to solve a test that holds another selection.
        pairs = it.functions.elementary.piecewise.ExprCondPair
        return it.Basic.__new__(it.Piecewise, it.Basic.__new__(pairs, yes, test), it.Basic.__new__(pairs, no, it.true))

    def as_written(function: Any) -> Callable[..., Any]:
        # SymPy would try to decide these, which can take hours on a large formula.
        return lambda *operands: function(*operands, evaluate=False)

    functions = {"abs": it.Abs, "min": it.Min, "max": it.Max, "atan2": it.atan2, "less": it.Lt, "at_most": it.Le}
    operations = {
        **ARITHMETIC,
        **{name: as_written(function) for name, function in functions.items()},
        "number": number,
        "truth": lambda value: it.true if value else it.false,
        "sqrt": it.sqrt,
        "sin": it.sin,
        "cos": it.cos,
        "round": lambda value: it.floor(value + it.S.Half, evaluate=False),
        "not": as_written(it.Not),
        "and": as_written(it.And),
        "or": as_written(it.Or),
        "select": select,
    }
    return Library(it.Symbol, lambda entries, rows, columns: it.ImmutableMatrix(rows, columns, entries), operations)


def casadi() -> Library:
    it = optional("casadi")
    operations = {
        **ARITHMETIC,
        **{name: getattr(it, name) for name in ("sqrt", "sin", "cos", "atan2")},
        **{name: getattr(it, f"f{name}") for name in ("abs", "min", "max")},
        **{name: getattr(it, f"logic_{name}") for name in ("not", "and", "or")},
        "number": it.SX,
        "truth": it.SX,
        "round": lambda value: it.floor(value + 0.5),
        "less": operator.lt,
        "at_most": operator.le,
        "select": it.if_else,
    }
    return Library(
        it.SX.sym, lambda entries, rows, columns: it.SX(it.vertcat(*entries)).reshape((columns, rows)).T, operations
    )
