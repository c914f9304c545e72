"""What a session returns. Coefficients are not in counts, and angles are in degrees."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Point:
    """The outcome at one operating point."""

    mach: float
    alpha: float
    cl: float
    cd: float
    cm: float
    root_bending: float
    error_bar: dict[str, float]
    """By output, where the error was estimated."""
    failure: str
    """Empty but for a point of a polar that did not converge."""


@dataclass(frozen=True)
class Values:
    """Those of one design. The objective is to be minimized."""

    objective: float
    constraints: list[float]
    points: list[Point]


@dataclass(frozen=True)
class Slopes:
    """Derivatives by some inputs: one list for the objective, and one for each constraint."""

    objective: list[float]
    constraints: list[list[float]]


@dataclass(frozen=True)
class Gradients(Slopes):
    """Derivatives by the design variables, and by each operating point's Mach number and angle of attack."""

    by_mach: Slopes
    by_alpha: Slopes


@dataclass(frozen=True)
class Output:
    """A formula in the forces of one operating point, with its derivatives."""

    value: float
    gradient: list[float]
    by_mach: float
    by_alpha: float


@dataclass(frozen=True)
class Optimum:
    """The last design that Camber's own optimizer accepted."""

    variables: list[float]
    initial_objective: float
    objective: float
    error_bar: float
    iterations: int


@dataclass(frozen=True)
class Result:
    """The outcome of a whole command."""

    converged: bool
    reason: str
    points: list[Point]
    optimum: Optimum | None
    gradients: dict[str, list[float]]
    summary: str


@dataclass(frozen=True)
class Event:
    """News of progress. Its kind is "milestone", "detail" or "status"."""

    kind: str
    seconds: float
    text: str
