"""The points, links, slides and coordinates of a state. Each attribute is computed when it is read."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _native
from ._arguments import Array, common_shape, rows
from ._numpy import ArrayLike, np
from .errors import MissingError, UsageError

#: An array, or an expression of a symbolic library.
V = TypeVar("V")

RATES = ("position", "velocity", "acceleration")


class Part(_native.Part, Generic[V]):
    __slots__ = ()

    if TYPE_CHECKING:

        def _get(self, suffix: str) -> V: ...

    def __repr__(self) -> str:
        names = [name for name, it in vars(type(self)).items() if isinstance(it, property)]
        return f"<{type(self).__name__} {self._name}: {', '.join(names)}>"

    def _rates(self, names: Sequence[str]) -> list[Array]:
        """Those of these attributes that the order of the state has."""
        found = [np.asarray(getattr(self, name)) for name in names if hasattr(self, name)]
        if any(it.dtype != np.float64 for it in found):
            raise UsageError("this is for states of numbers; write it out in the formulas of the points")
        return found


class Point(Part[V]):
    """The motion of a point. Its vectors are in the world frame, with x and y as the last axis."""

    __slots__ = ()

    @property
    def position(self) -> V:
        """Its place."""
        return self._get(".position")

    @property
    def velocity(self) -> V:
        """Its velocity."""
        return self._get(".velocity")

    @property
    def acceleration(self) -> V:
        """Its acceleration."""
        return self._get(".acceleration")

    def relative_to(self: Point[Array], base: Point[Array]) -> Relative:
        """Its motion less that of `base`, with the radial and tangential components."""
        own, other = self._rates(RATES), _point(base)._rates(RATES)
        found = _each(_native.relative_motion, 8, [*_padded(own), *_padded(other)])
        names = ["position", "distance"]
        for rate in RATES[1 : min(len(own), len(other))]:
            names += [rate, f"radial_{rate}", f"tangential_{rate}"]
        values = dict(zip(names, [found[0], found[1][..., 0][()], *found[2:]], strict=False))
        return Relative(f"{self._name} - {base._name}", _Known(values))


class Link(Part[V]):
    """The motion of a link. Angles are counter-clockwise."""

    __slots__ = ()

    @property
    def angle(self) -> V:
        """That of its x-axis, in (-pi, pi]."""
        return self._get(".angle")

    @property
    def pose(self) -> V:
        """The 3 by 3 matrix that takes (x, y, 1) from its frame to the world's."""
        return self._get(".pose")

    @property
    def angular_velocity(self) -> V:
        """The rate of its angle."""
        return self._get(".angular_velocity")

    @property
    def angular_acceleration(self) -> V:
        """The second rate of its angle."""
        return self._get(".angular_acceleration")

    @property
    def origin(self) -> Point[V]:
        """The origin of its frame."""
        return Point(self._name + ".origin", self._source)

    def point_at(self: Link[Array], local: ArrayLike) -> Point[Array]:
        """The point that has these coordinates in the link's own frame."""
        return self._point(rows(local, "local", 2, "x and y"), is_local=True)

    def coincident_point(self: Link[Array], point: Point[Array]) -> Point[Array]:
        """The point of this link that is, for the instant, where `point` is."""
        return self._point(_point(point).position, is_local=False)

    def _point(self: Link[Array], place: Array, is_local: bool) -> Point[Array]:
        origin, turning = self.origin._rates(RATES), self._rates(("angular_velocity", "angular_acceleration"))
        rates = np.stack(np.broadcast_arrays(*[*turning, np.zeros(()), np.zeros(())][:2]), axis=-1)
        given = [*_padded(origin), self.pose[..., :2, 0], rates, place]
        found = _each(lambda it: _native.point_of_link(it, is_local), 3, given)
        return Point(f"of {self._name}", _Known(dict(zip(RATES[: len(origin)], found, strict=False))))


class Slide(Part[V]):
    """The motion of a slide or roll, relative to its guide. Its vectors are in the world frame."""

    __slots__ = ()

    @property
    def travel(self) -> V:
        """How far the rider is along the line."""
        return self._get(".travel")

    @property
    def velocity(self) -> V:
        """The rate of its travel."""
        return self._get(".velocity")

    @property
    def acceleration(self) -> V:
        """The second rate of its travel."""
        return self._get(".acceleration")

    @property
    def axis(self) -> V:
        """The unit vector along the line."""
        return self._get(".axis")

    @property
    def curvature(self) -> V:
        """One over the radius of a curved slot, or else 0."""
        return self._get(".curvature")

    @property
    def coriolis(self) -> V:
        """The Coriolis component of the rider's acceleration."""
        return self._get(".coriolis")

    @property
    def sliding_velocity(self) -> V:
        """The velocity as a vector."""
        return self._get(".sliding_velocity")

    @property
    def sliding_acceleration(self) -> V:
        """The acceleration as a vector."""
        return self._get(".sliding_acceleration")

    @property
    def centripetal_acceleration(self) -> V:
        """The rider's acceleration towards the centre of a curved slot."""
        return self._get(".centripetal_acceleration")


class Coordinate(Part[V]):
    """An input or output."""

    __slots__ = ()

    @property
    def value(self) -> V:
        """Its value."""
        return self._get(".value")

    @property
    def velocity(self) -> V:
        """Its rate."""
        return self._get(".velocity")

    @property
    def acceleration(self) -> V:
        """Its second rate."""
        return self._get(".acceleration")


class Relative(Part[Array]):
    """The motion of one point less that of another."""

    __slots__ = ()

    @property
    def position(self) -> Array:
        """The vector from the base to the point."""
        return self._get(".position")

    @property
    def distance(self) -> Array:
        """Its length."""
        return self._get(".distance")

    @property
    def velocity(self) -> Array:
        """The whole relative velocity."""
        return self._get(".velocity")

    @property
    def radial_velocity(self) -> Array:
        """Its component along the line of the two points."""
        return self._get(".radial_velocity")

    @property
    def tangential_velocity(self) -> Array:
        """Its component across that line."""
        return self._get(".tangential_velocity")

    @property
    def acceleration(self) -> Array:
        """The whole relative acceleration."""
        return self._get(".acceleration")

    @property
    def radial_acceleration(self) -> Array:
        """Its component along the line. On one link it is centripetal."""
        return self._get(".radial_acceleration")

    @property
    def tangential_acceleration(self) -> Array:
        """Its component across the line."""
        return self._get(".tangential_acceleration")


class Group:
    """Results that are reached by name, as `reactions.B.on_rod` or by index. It iterates over the names."""

    __slots__ = ("_paths", "_prefix", "_read")

    def __init__(self, read: Callable[[str], object], prefix: str, paths: Sequence[str]) -> None:
        self._read, self._prefix = read, prefix + "."
        self._paths = [path for path in paths if path.startswith(self._prefix)]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(path.removeprefix(self._prefix).partition(".")[0] for path in self._paths))

    def __getitem__(self, name: str) -> Any:
        if name not in iter(self):
            known = ", ".join(self) or "nothing"
            raise MissingError(f"there is no `{name}` in `{self._prefix.strip('.')}`; it has {known}")
        path = self._prefix + name
        return self._read(path) if path in self._paths else Group(self._read, path, self._paths)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return f"<{self._prefix.strip('.')}: {', '.join(self)}>"


def lacking(name: str, order: int) -> MissingError:
    """The error for a result that needs a state of this `order`."""
    calls = " or ".join(f"`{call}`" for call in RATES[order:])
    return MissingError(f"this state has no `{name.lstrip('.')}`; call {calls}")


def _point(given: Point[Array]) -> Point[Array]:
    if not isinstance(given, Point):
        raise UsageError(f"{given!r} is no point of a state; pass one such as `s.B`")
    return given


def _padded(vectors: list[Array]) -> list[Array]:
    return [*vectors, np.zeros(2), np.zeros(2)][:3]


def _each(function: Callable[[Array], Array], count: int, vectors: Sequence[Array]) -> list[Array]:
    """The `count` vectors that a function of the engine makes of `vectors`, which broadcast."""
    shape = common_shape({f"vector {at}": it.shape for at, it in enumerate(vectors)})
    given = np.stack([np.broadcast_to(it, shape) for it in vectors], axis=-2)
    found = function(given.ravel()).reshape(*shape[:-1], count, 2)
    return [found[..., at, :] for at in range(count)]


class _Known:
    """The source of a part whose vectors have been computed."""

    def __init__(self, values: dict[str, Array]) -> None:
        self._values = values

    def _read(self, path: str) -> Array:
        name = path.rpartition(".")[2]
        if name not in self._values:
            raise lacking(name, 1 if name.endswith("velocity") else 2)
        return self._values[name]
