"""The result of a call."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import Array, find, optional
from ._figures import Drawing
from ._numpy import NDArray, np
from ._parts import Link, Point, lacking
from ._records import Centre, Rubbing
from ._results import Catalogue, Results
from ._samples import Samples
from .errors import PoseError, UsageError

if TYPE_CHECKING:
    import pandas

    from ._base import Base


class State(_native.Pose, Results[Array]):
    """The motion of a mechanism in each sample of a call.

    It has an attribute for each point, link, slide, input and output of the definition. Each result
    is computed when it is first read, and has the axes of the samples before its own.
    """

    __slots__ = ("_made",)
    _made: Samples
    _mechanism: Base

    def _read(self, name: str) -> Array:
        return self._samples.read(name)

    @property
    def _catalogue(self) -> Catalogue:
        return self._mechanism._catalogue

    @property
    def _samples(self) -> Samples:
        # A single pose often needs none, and they take longer to make than the pose to solve.
        if not hasattr(self, "_made"):
            self._made = Samples(self._as_samples(), self._catalogue, (), raises=True)
        return self._made

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the samples. It is empty for a single pose."""
        return self._samples.shape

    @property
    def status(self) -> NDArray[np.str_]:
        """By sample, "ok", or why it has no state: "unreachable", "singular" and so on."""
        return self._samples.status(self._samples.failures)

    @property
    def ok(self) -> NDArray[np.bool_]:
        """By sample, whether it has a state."""
        failures, shape = self._samples.failures, self._samples.shape
        return (np.ones(shape, np.bool_) if failures is None else (failures[0] == 0).reshape(shape))[()]

    def status_of(self, result: str) -> NDArray[np.str_]:
        """The status of a result that may fail where its state does not, such as "jacobian" or "reactions"."""
        paths = [it for it in self._catalogue.fields if it.split(".")[:2] == ["", result]]
        if not paths:
            find("result", result, {it.split(".")[1] for it in self._catalogue.fields if it.startswith(".")})
        return self._samples.status(self._samples.failures_of(paths[0]))

    def error(self, *index: int) -> PoseError | None:
        """Why the sample at `index` has no state, if it has none."""
        failures, sample = self._samples.failures, self._sample(index)
        return self._samples.error(failures, sample) if failures and failures[0][sample] else None

    def _sample(self, index: Sequence[int]) -> int:
        shape = self._samples.shape
        if len(index) != len(shape) or not all(-length <= at < length for at, length in zip(index, shape, strict=True)):
            raise UsageError(f"there is no sample {list(index)}; give an index within the shape {shape}")
        return int(np.ravel_multi_index(tuple(index), shape, mode="wrap")) if shape else 0

    @property
    def efficiency(self) -> Array:
        """The part that is not lost of the power that drivers, loads and stored energy give. NaN if they give none."""
        samples = self._samples
        self._catalogue.field(".power_lost", samples.order)
        out = np.empty(prod(samples.shape))
        samples.judged(self._samples.native.efficiency(out))
        return samples.shaped(out)

    @property
    def centres(self) -> Centres:
        """The instant centres. With several inputs they come from the state's own velocities."""
        return Centres(self._samples)

    @property
    def rubbing(self) -> list[Rubbing]:
        """The rubbing velocity of each pair of links at each pin that has a radius."""
        if self._samples.order < 1:
            raise lacking("rubbing", 1)
        labels, numbers = self._samples.native.rubbing()
        found = self._samples.shaped(numbers, len(labels))
        return [Rubbing(pin, (one, other), found[..., at][()]) for at, (pin, one, other) in enumerate(labels)]

    @property
    def transmission_angles(self) -> dict[str, Array]:
        """By the middle pin of each dyad that has one, its transmission angle."""
        pins, numbers = self._samples.native.transmission_angles()
        found = self._samples.shaped(numbers, len(pins))
        return {pin: found[..., at][()] for at, pin in enumerate(pins)}

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each sample, with its status, its `params` and the motion of each part, named as in a sweep."""
        samples, catalogue = self._samples, self._catalogue
        parts = dict.fromkeys([*catalogue.names["coordinates"], *catalogue.moving])
        paths = [path for part in parts for path in catalogue.motion_of(part, samples.order)]
        samples.compute(paths)
        columns: dict[str, Any] = {"status": np.ravel(samples.status(self._samples.failures))}
        for path in paths:
            part, _, rate = path.partition(".")
            if catalogue.parts[part] is Point:
                stem = "" if rate == "position" else rate[0]
                columns[f"{part}.{stem}x"], columns[f"{part}.{stem}y"] = samples.read(path).reshape(-1, 2).T
            else:
                columns[part if rate == "value" and part != "status" else path] = np.ravel(samples.read(path))
        # A sample that fails keeps its arguments.
        given = [*catalogue.names["drivers"], *samples.varied]
        for name, column in zip(given, samples.native.arguments().reshape(-1, len(given)).T, strict=True):
            columns["status.value" if name == "status" else name] = column
        library = optional("pandas")
        index = library.MultiIndex.from_product(map(range, samples.shape)) if len(samples.shape) > 1 else None
        frame: pandas.DataFrame = library.DataFrame(columns, index=index)
        return frame

    def draw(self, *index: int) -> Drawing:
        """The mechanism in the sample at `index`, by default the first that has a state.

        If the samples lie along one axis, the points leave their paths.
        """
        failures, shape = self._samples.failures, self._samples.shape
        first = 0 if failures is None else int(np.argmin(failures[0]))
        return Drawing(
            self._samples.native.draw(self._mechanism.name, self._sample(index) if index else first, len(shape) == 1)
        )

    def _repr_svg_(self) -> str | None:
        failures = self._samples.failures
        has_pose = prod(self._samples.shape) > 0 and (failures is None or not failures[0].all())
        return State.draw(self)._repr_svg_() if has_pose else None

    def __repr__(self) -> str:
        samples = self._samples
        where = f"in samples of shape {samples.shape}" if samples.shape else f"at {self._samples.native.describe(0)}"
        return f"<{('Positions', 'Velocities', 'Accelerations')[samples.order]} of {self._mechanism.name} {where}>"


class Centres:
    """The instant centres of a state. It iterates over each pair of links, the ground's first."""

    def __init__(self, samples: Samples) -> None:
        self._samples, self._links = samples, samples.catalogue.names["links"]

    def between(self, one: str | Link[Array], other: str | Link[Array]) -> Centre:
        """The centre of two links, of which one may be "ground"."""
        first, second = (find("link", it._name if isinstance(it, Link) else it, self._links) for it in (one, other))
        return self._of([(first, second)])[0]

    def __iter__(self) -> Iterator[Centre]:
        return iter(self._of(list(combinations(range(len(self._links)), 2))))

    def __len__(self) -> int:
        return len(self._links) * (len(self._links) - 1) // 2

    def __repr__(self) -> str:
        return f"<{len(self)} instant centres of {', '.join(self._links)}>"

    def _of(self, pairs: list[tuple[int, int]]) -> list[Centre]:
        labels, numbers, failures = self._samples.native.centres(pairs)
        self._samples.judged(failures)
        found = self._samples.shaped(numbers, len(pairs), 2, 2)
        return [
            Centre((links[0], links[1]), kind, joint, found[..., at, 0, :], found[..., at, 1, :])
            for at, (links, kind, joint) in enumerate(labels)
        ]
