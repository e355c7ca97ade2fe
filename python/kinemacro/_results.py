"""What a state of numbers and one of formulas have in common: their names."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, NoReturn, TypeVar

from . import _native
from ._arguments import find
from ._parts import RATES, Coordinate, Group, Link, Part, Point, Slide, V, lacking
from .errors import MissingError

R = TypeVar("R", bound="Results[Any]")


#: By kind of part, the names of its place and its two rates.
MOTIONS: dict[type, tuple[str, ...]] = {
    Point: RATES,
    Link: ("angle", "angular_velocity", "angular_acceleration"),
    Slide: ("travel", *RATES[1:]),
    Coordinate: ("value", *RATES[1:]),
}


class Field(NamedTuple):
    position: int
    shape: tuple[int, ...]
    order: int
    can_fail: bool


class Catalogue:
    """The names of a mechanism for one choice of drivers. Its variants share it."""

    def __init__(self, compiled: _native.Compiled) -> None:
        self.compiled = compiled
        self.names = {kind: tuple(names) for kind, names in compiled.names().items()}
        kinds: dict[str, type[Part[Any]]] = {"points": Point, "links": Link, "slides": Slide, "coordinates": Coordinate}
        self.parts = {name: part for kind, part in kinds.items() for name in self.names[kind]}
        self.moving = {name: part for name, part in self.parts.items() if name not in (*self.names["fixed"], "ground")}

    @cached_property
    def fields(self) -> dict[str, Field]:
        listed = enumerate(self.compiled.fields())
        return {name: Field(at, tuple(shape), order, can_fail) for at, (name, shape, order, can_fail) in listed}

    def field(self, name: str, order: int) -> Field:
        """The field of this name, if a state of `order` has it."""
        field = self.fields.get(name)
        if field is None:
            if name in (".input_accelerations", ".A", ".B"):
                self.compiled.check_dynamics()
            raise MissingError("the definition has no mass and no load, so it has no forces; add a `mass` or a `load`")
        if field.order > order:
            raise lacking(name, field.order)
        return field

    def motion_of(self, part: str, order: int) -> list[str]:
        """The fields of a part's place and of its rates up to `order`."""
        return [f"{part}.{it}" for it in MOTIONS[self.parts[part]][: order + 1]]

    def paths(self, names: Iterable[str], order: int) -> list[str]:
        """The fields that these names stand for. Each is that of a part, or of a result such as "C.velocity"."""
        paths = []
        for name in names:
            if name in self.parts:
                paths += self.motion_of(name, order)
            else:
                known = {path.lstrip("."): path for path in self.fields}
                find("result", name, [*self.parts, *known])
                paths.append(known[name])
        return list(dict.fromkeys(paths))

    def subclass(self, base: type[R]) -> type[R]:
        """`base` with an attribute for each part. What a part hides gets an underscore after its name."""
        members: dict[str, object] = {"__slots__": (), "__doc__": base.__doc__, "__module__": "kinemacro"}
        for name, part in self.parts.items():
            if name.startswith("_"):
                continue
            members[name] = property(partial(part, name), doc=part.__doc__)
            if hasattr(base, name):
                spare = name
                while spare in self.parts:
                    spare += "_"
                members[spare] = getattr(base, name)
        return type(base.__name__, (base,), members)


class Results(Generic[V]):
    """An attribute for each point, link, slide, input and output, and those below."""

    __slots__ = ()

    if TYPE_CHECKING:

        @property
        def _catalogue(self) -> Catalogue: ...

        def _read(self, name: str) -> V: ...

        def __getattr__(self, name: str) -> Any: ...

    def __getitem__(self, name: str) -> Any:
        """The part that has this name, which may be one that Python reserves."""
        parts = self._catalogue.parts
        if not isinstance(name, str):
            raise TypeError("a state is indexed by name; to pick samples, index its arrays, as `s.C.position[0]`")
        if name not in parts:
            find("name", name, parts)
        return parts[name](name, self)

    def __reduce__(self) -> NoReturn:
        raise TypeError("this cannot be pickled or copied; keep the results that you read from it, or its mechanism")

    def _group(self, name: str) -> Group:
        self._catalogue.field(".efforts", 2)
        return Group(self._read, name, list(self._catalogue.fields))

    @property
    def jacobian(self) -> V:
        """A row for each output, or for each input of an inverse, and a column for each driver."""
        return self._read(".jacobian")

    @property
    def bias(self) -> V:
        """The acceleration of the Jacobian's rows while the drivers keep their speeds."""
        return self._read(".bias")

    @property
    def efforts(self) -> V:
        """The torque or force that each driver must supply, shaped like `q`."""
        return self._read(".efforts")

    @property
    def static_efforts(self) -> V:
        """The efforts that hold the pose at rest."""
        return self._read(".static_efforts")

    @property
    def mass_matrix(self) -> V:
        """M, such that the efforts are M qdd plus those for qdd = 0."""
        return self._read(".mass_matrix")

    @property
    def reactions(self) -> Group:
        """By joint: a pin's `on_LINK`, a slide's `force`, `normal` and `moment`, or the `force` of gears."""
        return self._group(".reactions")

    @property
    def shaking_force(self) -> V:
        """The force on the ground that comes of the links' inertia."""
        return self._read(".shaking_force")

    @property
    def shaking_moment(self) -> V:
        """The moment that goes with it, about the world's origin."""
        return self._read(".shaking_moment")

    @property
    def kinetic_energy(self) -> V:
        """That of all links."""
        return self._read(".kinetic_energy")

    @property
    def potential_energy(self) -> V:
        """That of the weights and the springs."""
        return self._read(".potential_energy")

    @property
    def springs(self) -> Group:
        """By spring: the `value` of its measure, and its `effort`."""
        return self._group(".springs")

    @property
    def dampers(self) -> Group:
        """By damper: the `value` of its measure, its `effort` and its `power_lost`."""
        return self._group(".dampers")

    @property
    def friction(self) -> Group:
        """By joint with friction: its `effort` and its `power_lost`."""
        return self._group(".friction")

    @property
    def power_lost(self) -> V:
        """The power that dampers and friction turn into heat."""
        return self._read(".power_lost")
