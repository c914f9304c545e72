"""Drive Camber from Python. The `camber` binary does all the computing; this package only talks to it."""

from camber.errors import CheckFailed, Error, InputError, NotConverged, Notice, SessionEnded
from camber.results import Event, Gradients, Optimum, Output, Point, Result, Slopes, Values
from camber.session import Session

__all__ = [
    "CheckFailed",
    "Error",
    "Event",
    "Gradients",
    "InputError",
    "NotConverged",
    "Notice",
    "Optimum",
    "Output",
    "Point",
    "Result",
    "Session",
    "SessionEnded",
    "Slopes",
    "Values",
]
