"""A mechanism, and where one comes from."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import whole
from ._exports import Exports
from ._poses import Poses


class Mechanism(Poses, Exports):
    """A compiled definition. It never changes, threads can share it, and it pickles.

    Its drivers are its inputs, or the coordinates of the inverse that it stands for. Each `inverse`
    of the definition is also an attribute, unless a method has its name.

    Args:
        text: The statements of a .mech file.
        name: For titles, messages and generated code.
        mode: The `assemble` to use in place of the default.

    Raises:
        DefinitionError: If the text has a mistake.
    """

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def _drive(self, compiled: _native.Compiled) -> None:
        super()._drive(compiled)
        if self.inverses and type(self) is Mechanism:
            self.__class__ = _Invertible


class _Invertible(Mechanism):
    """A `Mechanism` that has inverses. The hook for their names slows each call, so the others go without."""

    def __getattr__(self, name: str) -> Mechanism:
        if name.startswith("_") or name not in self.inverses:
            raise AttributeError(f"a mechanism has no attribute `{name}`", name=name, obj=self)
        return self.inverse(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.inverses]


def load(path: str | os.PathLike[str], *, mode: str | None = None, module: str | None = None) -> Mechanism:
    """The mechanism of a .mech file, or of a .rs file that holds `mechanism!`.

    Args:
        mode: The `assemble` to use in place of the default.
        module: Which mechanism of a .rs file, if it has several.
    """
    mechanism = object.__new__(Mechanism)
    mechanism._start(_native.load(path, module, mode), mode)
    return mechanism


def gallery() -> dict[str, str]:
    """Commented definitions to start from, by kind, such as "four-bar"."""
    return dict(_native.gallery())


def set_threads(count: int | None) -> None:
    """Lets a large call or a fit use so many threads, or with `None` one for each core. Results do not change."""
    _native.set_threads(0 if count is None else whole(count, "count", 1))
