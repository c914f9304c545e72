"""Runs `camber serve`, and exchanges lines of JSON with it."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence

from camber import _decode, errors
from camber._decode import Json
from camber.results import Event

PROTOCOL = 1

# The seconds that the binary gets to end after its input closes, and again after each signal.
PATIENCE = 10

ERRORS = {"input": errors.InputError, "not_converged": errors.NotConverged, "check": errors.CheckFailed, "fatal": errors.SessionEnded}


def find_binary() -> str:
    wanted = os.environ.get("CAMBER") or "camber"
    found = shutil.which(wanted)
    if found is None:
        raise errors.SessionEnded(f"there is no program {wanted!r}; put the camber binary on the path, or its name in $CAMBER")
    return os.path.abspath(found)


class Process:
    """The binary ends when its input closes, and so also when this process is killed."""

    def __init__(self, launcher: Sequence[str], flags: Sequence[str], progress: Callable[[Event], None] | None) -> None:
        command = [*launcher, find_binary(), "serve", *flags]
        try:
            # In a session of its own, the binary outlives a Ctrl-C that a notebook or a prompt catches.
            self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        except OSError as cause:
            raise errors.SessionEnded(f"cannot start {command[0]}: {cause}") from cause
        assert self._child.stdin and self._child.stdout
        self._requests, self._replies = self._child.stdin, self._child.stdout
        self._progress, self._last_id = progress, 0
        try:
            protocol = self._read().get("protocol")
            if protocol != PROTOCOL:
                raise errors.SessionEnded(f"the binary speaks protocol {protocol}, and this package {PROTOCOL}")
        except BaseException:
            self.close()
            raise

    def ask(self, method: str, fields: Mapping[str, Json]) -> Json:
        """Returns the result of a request, or raises its error."""
        if self._requests.closed:
            raise errors.SessionEnded("the session is closed")
        self._last_id += 1
        request = {"id": self._last_id, "method": method, "cancel_on_close": True, "progress": self._progress is not None, **fields}
        line = json.dumps(request, allow_nan=False).encode() + b"\n"
        with contextlib.suppress(BrokenPipeError):  # reading says how the binary ended
            self._requests.write(line)
            self._requests.flush()
        while True:
            reply = self._read()
            if "event" in reply:
                self._tell(_decode.table(reply["event"]))
            elif reply.get("id") in (self._last_id, None):  # any other answers a request that was interrupted
                break
        if "error" not in reply:
            return reply["result"]
        failure = _decode.table(reply["error"])
        error = ERRORS.get(str(failure["kind"]), errors.Error)(failure["message"])
        if "result" in reply:
            error.result = _decode.result(reply["result"])
        raise error

    def _tell(self, event: Mapping[str, Json]) -> None:
        if event["kind"] == "notice":
            warnings.warn(str(event["text"]), errors.Notice, stacklevel=4)
        elif self._progress is not None:
            self._progress(Event(str(event["kind"]), _decode.number(event["seconds"]), str(event["text"])))

    def _read(self) -> Mapping[str, Json]:
        for line in self._replies:
            if line.startswith((b'{"id":', b'{"protocol":')) and line.endswith(b"\n"):
                return _decode.table(json.loads(line))
            sys.stderr.write(line.decode(errors="replace"))  # a launcher's own output
        self.close()
        raise errors.SessionEnded(f"camber ended with status {self._child.returncode}; its standard error says why")

    def close(self) -> None:
        with contextlib.suppress(BrokenPipeError):
            self._requests.close()
        for next_signal in (signal.SIGTERM, signal.SIGKILL):
            try:
                self._child.wait(PATIENCE)
            except subprocess.TimeoutExpired:
                os.killpg(self._child.pid, next_signal)
        self._child.wait()
        self._replies.close()
