"""What can go wrong. Each message names the cause, and then the mend."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._table import Simulation


class Error(Exception):
    """The base of kinemacro's errors."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class DefinitionError(Error, ValueError):
    """A mistake in a definition. The message shows its line, as the command does."""


class UsageError(Error, ValueError):
    """The call is at fault: a name, a shape, a value, or a file that cannot be read."""


class MissingError(UsageError, AttributeError):
    """A state has no such result, because its order is too low or its definition lacks something."""


class NoSolutionError(Error):
    """The problem is sound, but no design or resting pose solves it."""


class PoseError(Error, ValueError):
    """A pose has no solution, or lacks the result that was asked for.

    Attributes:
        status: Its kind, such as "unreachable" or "singular".
        joint: The joint, input, output or parameter at fault.
        index: Of the first sample that fails. It is empty for a single pose.
        count: How many samples fail.
    """

    def __init__(self, message: str, status: str, joint: str, index: tuple[int, ...] = (), count: int = 1) -> None:
        super().__init__(message, status, joint, index, count)
        self.status, self.joint, self.index, self.count = status, joint, index, count


class SimulationError(Error):
    """A simulation cannot go on. Its rows up to then are in `simulation`."""

    def __init__(self, message: str, simulation: Simulation) -> None:
        super().__init__(message, simulation)
        self.simulation = simulation


class MechanismWarning(UserWarning):
    """Something is doubtful in a definition, or is missing from a result that is given all the same."""
