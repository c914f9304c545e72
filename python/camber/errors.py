"""What a session raises. It goes on after any of these but SessionEnded."""

from __future__ import annotations

from camber.results import Result


class Error(Exception):
    """The base of Camber's errors. A command that stopped short leaves what it had in `result`."""

    result: Result | None = None


class InputError(Error, ValueError):
    """A fault in a case, in its files or in an argument."""


class NotConverged(Error):
    """The design spoils its mesh, or has no converged flow. Try one nearer to the last that had."""


class CheckFailed(Error):
    """A derivative does not match its difference."""


class SessionEnded(Error):
    """The binary could not be started, or has ended."""


class Notice(UserWarning):
    """Something that Camber changed, guessed or doubts."""
