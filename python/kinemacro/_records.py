"""The plain objects that analyses return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ._arguments import Array, find
from ._numpy import np
from .errors import UsageError

if TYPE_CHECKING:
    from ._table import Table


@dataclass(frozen=True, eq=False)
class Centre:
    """The point at which two links have the same velocity.

    Attributes:
        kind: "fixed", "permanent" or "neither".
        joint: The joint that gives it, if one does.
        position: NaN in a sample where it is at infinity, or where the links have no relative motion.
        direction: In which it lies, up to sign, where it is at infinity. Elsewhere NaN.
    """

    links: tuple[str, str]
    kind: str
    joint: str | None
    position: Array
    direction: Array


@dataclass(frozen=True, eq=False)
class Rubbing:
    """The speed at which two links rub at the surface of a pin."""

    pin: str
    links: tuple[str, str]
    velocity: Array


@dataclass(frozen=True)
class InputRange:
    """The values that the only driver can take. `min` and `max` are `None` where it has no end."""

    assembled: float
    min: float | None
    max: float | None
    period: float | None


@dataclass(frozen=True)
class LimitPosition:
    """The value of the driver at which a quantity turns back, and its own value there."""

    input: float
    value: float
    is_maximum: bool


@dataclass(frozen=True)
class Extremes:
    """What one quantity does in a cycle.

    Attributes:
        advance: What it gains in each period, if it does not come back.
        time_ratio: The time of the slower stroke over that of the quicker, if it has just two.
    """

    min: LimitPosition
    max: LimitPosition
    advance: float | None
    time_ratio: float | None
    limit_positions: tuple[LimitPosition, ...]

    @property
    def swing(self) -> float:
        """From the least value to the greatest."""
        return self.max.value - self.min.value

    stroke = swing


@dataclass(frozen=True)
class Cycle:
    """The extremes of a whole motion, by name. One that runs off to infinity, or has no value on the way, is `None`.

    Attributes:
        links: The angles of those that are pinned to the ground.
    """

    start: float
    end: float
    is_periodic: bool
    links: dict[str, Extremes | None]
    slides: dict[str, Extremes | None]
    outputs: dict[str, Extremes | None]
    transmission_angles: dict[str, Extremes | None]


@dataclass(frozen=True)
class FourBar:
    """A loop of four pins: the ground, the crank, the coupler and the follower.

    Attributes:
        pins: The pin between each link and the next.
        grashof_class: "crank_rocker", "rocker_crank", "double_crank", "double_rocker" or "triple_rocker".
    """

    links: tuple[str, ...]
    pins: tuple[str, ...]
    lengths: tuple[float, ...]
    grashof_class: str
    is_change_point: bool


@dataclass(frozen=True)
class Balance:
    """The energy of a simulation. Its `error` is `end` - (`start` + `supplied` - `lost`)."""

    start: float
    supplied: float
    lost: float
    end: float
    error: float


@dataclass(frozen=True, eq=False)
class Mode:
    """A small free motion around a resting pose.

    Attributes:
        frequency: In hertz. It is 0 unless the mode vibrates.
        growth_rate: How often in a second an unstable mode grows by a factor of e.
        shape: By driver, how it takes part.
    """

    frequency: float
    growth_rate: float
    shape: Array


@dataclass(frozen=True, eq=False)
class Rest:
    """A pose in which springs, weights, loads and efforts are in balance.

    Attributes:
        q: The values of the drivers, shaped as a call takes them.
        stability: "stable", "neutral" or "unstable".
        modes: The slowest first.
        values: By input and output.
        positions: By point.
        angles: By link.
    """

    q: Array
    stability: str
    modes: tuple[Mode, ...]
    values: dict[str, float]
    positions: dict[str, Array]
    angles: dict[str, float]


@dataclass(frozen=True)
class TurningMoment:
    """What a mechanism gives its crank over a cycle, and the flywheel that evens that out.

    Attributes:
        period: The change of the input after which the motion and the loads repeat.
        slowest_at: The value of the input at which a flywheel turns slowest.
    """

    period: float
    mean_torque: float
    least_torque: float
    greatest_torque: float
    mean_power: float
    energy_fluctuation: float
    slowest_at: float
    fastest_at: float
    flywheel_inertia: float


@dataclass(frozen=True)
class Spread:
    """One output in one pose: half the width of each band, and its derivative by each parameter and input."""

    value: float
    worst_case: float
    rss: float
    sensitivities: dict[str, float]


@dataclass(frozen=True, eq=False)
class Tolerances:
    """How errors in the dimensions move the outputs, to first order.

    Attributes:
        at: By driver, its value in the pose of `outputs`.
        cycle: A row for each pose of the cycle, with `NAME`, `NAME.worst_case`, `NAME.rss` and `NAME.by.CAUSE`.
    """

    at: dict[str, float]
    outputs: dict[str, Spread]
    cycle: Table

    def widest(self, output: str, band: Literal["worst_case", "rss"] = "worst_case") -> tuple[float, dict[str, float]]:
        """The widest band of an output among the poses of the cycle, and the drivers there."""
        find("name", output, self.outputs)
        widths = self.cycle[f"{output}.{band}"]
        if np.isnan(widths).all():
            raise UsageError("no pose of the cycle has bands; give ranges with `over`")
        row = int(np.nanargmax(widths))
        return float(widths[row]), {
            name: float(self.cycle[column][row]) for name, column in zip(self.at, self.cycle, strict=False)
        }
