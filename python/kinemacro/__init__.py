"""Planar mechanisms in closed form: kinematics, forces, dynamics and synthesis on NumPy arrays.

    import kinemacro
    leg = kinemacro.load("leg.mech")        # or kinemacro.Mechanism(text)
    s = leg.acceleration(q, qd, qdd)        # with several inputs, they are the last axis
    s.C.position, s.C.velocity              # (..., 2)

Values are in SI and radians.
"""

from . import synth
from ._figures import Drawing, Report
from ._mechanism import Mechanism, gallery, load, set_threads
from ._native import VERSION
from ._parts import Coordinate, Group, Link, Point, Relative, Slide
from ._records import (
    Balance,
    Centre,
    Cycle,
    Extremes,
    FourBar,
    InputRange,
    LimitPosition,
    Mode,
    Rest,
    Rubbing,
    Spread,
    Tolerances,
    TurningMoment,
)
from ._state import Centres, State
from ._symbolic import Formulas, Symbols
from ._table import Simulation, Table
from .errors import (
    DefinitionError,
    Error,
    MechanismWarning,
    MissingError,
    NoSolutionError,
    PoseError,
    SimulationError,
    UsageError,
)

__version__: str = VERSION

__all__ = [
    "Balance",
    "Centre",
    "Centres",
    "Coordinate",
    "Cycle",
    "DefinitionError",
    "Drawing",
    "Error",
    "Extremes",
    "Formulas",
    "FourBar",
    "Group",
    "InputRange",
    "LimitPosition",
    "Link",
    "Mechanism",
    "MechanismWarning",
    "MissingError",
    "Mode",
    "NoSolutionError",
    "Point",
    "PoseError",
    "Relative",
    "Report",
    "Rest",
    "Rubbing",
    "Simulation",
    "SimulationError",
    "Slide",
    "Spread",
    "State",
    "Symbols",
    "Table",
    "Tolerances",
    "TurningMoment",
    "UsageError",
    "gallery",
    "load",
    "set_threads",
    "synth",
]
