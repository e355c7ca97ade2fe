"""The arrays of one call: reading them from the engine, keeping them, and naming their failures."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from . import _native
from ._arguments import Array
from ._numpy import NDArray, np
from ._results import Catalogue, Field
from .errors import PoseError

if TYPE_CHECKING:
    from ._native import _Failures

#: After so many reads of one kind of part, one pass for the rest of that kind is cheaper than a pass for each.
READS_ALONE = 3
#: That pass is not made if it would need more numbers than this.
MOST_UNREAD = 2**25


def room(fields: Mapping[str, Field], shape: tuple[int, ...]) -> Array:
    """For these fields of samples of this `shape`. One allocation for all costs the least."""
    return np.empty(prod(shape) * sum(prod(field.shape) for field in fields.values()))


class Samples:
    def __init__(
        self,
        native: _native.Samples,
        catalogue: Catalogue,
        shape: tuple[int, ...],
        raises: bool,
        varied: Sequence[str] = (),
    ) -> None:
        #: The parameters that differ from sample to sample.
        self.varied = varied
        self.native, self.catalogue, self.shape, self.raises = native, catalogue, shape, raises
        self.order = native.order()
        self._arrays: dict[str, Array] = {}
        self._reads: dict[object, int] = {}
        #: Of the fields that have checks of their own.
        self._failures: dict[str, _Failures] = {}

    @cached_property
    def failures(self) -> _Failures:
        """Those of the states."""
        return self.native.failures()

    def read(self, name: str) -> Array:
        if name not in self._arrays:
            self.compute([name, *self._company(name)])
        return self._arrays[name]

    def compute(self, names: Iterable[str]) -> None:
        """Finds the fields that are not known yet: each that can fail by itself, and the others in one pass."""
        fields = {name: self.catalogue.field(name, self.order) for name in names if name not in self._arrays}
        sure = [name for name, field in fields.items() if not field.can_fail]
        for together in [sure, *([name] for name, field in fields.items() if field.can_fail)]:
            if not together:
                continue
            chosen = {name: fields[name] for name in together}
            out = room(chosen, self.shape)
            failures = self.native.read([field.position for field in chosen.values()], out)
            if fields[together[0]].can_fail:
                self._failures[together[0]] = self.judged(failures)
            self.keep(chosen, out)

    def keep(self, fields: Mapping[str, Field], out: Array) -> None:
        """Takes the arrays of `fields`, which lie in `out` one after another."""
        # They are handed out again, so a change to one would falsify the state.
        out.flags.writeable = False
        for name, field in fields.items():
            size = prod(self.shape) * prod(field.shape)
            self._arrays[name], out = self.shaped(out[:size], *field.shape), out[size:]

    def _company(self, name: str) -> list[str]:
        """The fields that are computed along with this one."""
        parts, fields = self.catalogue.moving, self.catalogue.fields
        owner = name.partition(".")[0]
        if owner not in parts:
            return []
        kind = parts[owner]
        self._reads[kind] = self._reads.get(kind, 0) + 1
        if self._reads[kind] != READS_ALONE + 1:
            return []
        moving = [it for it, part in parts.items() if part is kind]
        rest = [it for owner in moving for it in self.catalogue.motion_of(owner, self.order) if it not in self._arrays]
        return rest if prod(self.shape) * sum(prod(fields[it].shape) for it in rest) <= MOST_UNREAD else []

    def shaped(self, numbers: Array, *shape: int) -> Array:
        """`numbers` with the axes of the samples and then those of `shape`. One number is a scalar."""
        return numbers.reshape((*self.shape, *shape))[()]

    def judged(self, failures: _Failures) -> _Failures:
        """`failures`, unless they are to be raised."""
        if failures is not None and self.raises:
            raise self.error(failures)
        return failures

    def error(
        self, failures: tuple[NDArray[np.uint32], list[tuple[str, str, str]]], sample: int | None = None
    ) -> PoseError:
        """That of a sample, by default of the first that fails."""
        codes, kinds = failures
        sample = int(np.argmax(codes != 0)) if sample is None else sample
        status, joint, message = kinds[codes[sample] - 1]
        index, count = tuple(map(int, np.unravel_index(sample, self.shape))), int(np.count_nonzero(codes))
        message = f"at {self.native.describe(sample)}, {message}"
        if index:
            message = f"sample {list(index)} fails, {message}\n{count} of {codes.size} samples fail"
            message += '; pass errors="nan" to keep the others' if self.raises else ""
        return PoseError(message, status, joint, index, count)

    def failures_of(self, name: str) -> _Failures:
        """Those of a field."""
        self.compute([name])
        return self._failures.get(name, self.failures)

    def status(self, failures: _Failures) -> NDArray[np.str_]:
        codes, kinds = failures or (np.zeros(prod(self.shape), np.uint32), [])
        words: NDArray[np.str_] = np.array(["ok", *(kind[0] for kind in kinds)])[codes]
        return words.reshape(self.shape)[()]
