"""The daemon's process, and JSON-RPC to it, one message a line.

One thread reads and another writes, so a caller only ever waits on a queue. Ctrl-C therefore cannot
leave a message half written, and every waiting caller is woken when the daemon's output ends.
"""

from __future__ import annotations

import contextlib
import itertools
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import IO, Any, Protocol

from ._cancelling import POLL_SECONDS, Cancellation
from ._errors import DaemonError, error_from
from ._results import OnProgress, Progress

SECONDS_TO_EXIT = 3

OnPartial = Callable[[dict[str, Any]], object]


class Encoded(str):
    """A param that is JSON already."""


class Listener(Protocol):
    def notified(self, method: str, params: dict[str, Any]) -> None: ...
    def disconnected(self, reason: str) -> None: ...


@dataclass
class Call:
    """A request that has been sent and not yet answered."""

    # Runs on the reading thread, and so before any later notification.
    on_result: Callable[[Any], None] | None
    graph: str | None
    inbox: SimpleQueue[dict[str, Any] | DaemonError] = field(default_factory=SimpleQueue)


class Connection:
    def __init__(self, command: list[str]):
        try:
            # A separate session or process group keeps the terminal's Ctrl-C from the daemon.
            self.process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=sys.platform != "win32",
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise DaemonError(f"cannot start {command[0]}: {error.strerror}") from error
        # The watches, by graph and problem.
        self.listeners: dict[tuple[str, str], Listener] = {}
        self._owner = os.getpid()
        self._ids = itertools.count(1)
        self._calls: dict[int, Call] = {}
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._why_ended: str | None = None
        for work, pipe in (self._write, self.process.stdin), (self._read, self.process.stdout):
            threading.Thread(target=work, args=[pipe], name="nearopt", daemon=True).start()

    def request(
        self,
        method: str,
        params: Mapping[str, Any],
        progress: OnProgress | None = None,
        on_result: Callable[[Any], None] | None = None,
        on_partial: OnPartial | None = None,
    ) -> Any:
        """Send a request and wait. Any exception meanwhile, such as Ctrl-C, cancels it."""
        if os.getpid() != self._owner:
            raise DaemonError(
                "this daemon belongs to the parent process; start one in each process"
            )
        cancellation = Cancellation()
        number = next(self._ids)
        wanted = {"workDoneToken": progress, "partialResultToken": on_partial}
        tokens = {name: number for name, callback in wanted.items() if callback}
        line = encode(method, {**params, **tokens}, number)
        self._calls[number] = Call(on_result, params.get("graph"))
        try:
            if self._why_ended:
                raise DaemonError(self._why_ended)
            self._outbox.put(line)
            reply = wait_for_reply(self._messages(number, cancellation), progress, on_partial)
        except BaseException:
            self._cancel(number)
            raise
        finally:
            del self._calls[number]
        if "error" in reply:
            raise error_from(reply["error"])
        return reply["result"]

    def notify(self, method: str, params: Mapping[str, Any]) -> None:
        if not self._why_ended:
            self._outbox.put(encode(method, params))

    def cancel_all(self) -> None:
        for number in self._calls.copy():
            self._cancel(number)

    def finish_all(self, graph: str) -> None:
        for number, call in self._calls.copy().items():
            if call.graph == graph:
                self.notify("$/finishRequest", {"id": number})

    def close(self) -> None:
        if os.getpid() != self._owner:
            return
        self.notify("shutdown", {})
        self.notify("exit", {})
        self._why_ended = self._why_ended or "the daemon has been closed; start another"
        self._outbox.put(None)
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(SECONDS_TO_EXIT)
        finally:
            self.process.kill()
            self.process.wait()

    def _cancel(self, number: int) -> None:
        self.notify("$/cancelRequest", {"id": number})

    def _messages(self, number: int, cancellation: Cancellation) -> Iterator[dict[str, Any]]:
        """Yield a request's progress and reply.

        After a cancel it still waits for the reply, which says whether the request took effect.
        """
        inbox = self._calls[number].inbox
        while True:
            try:
                message = inbox.get(timeout=POLL_SECONDS)
            except Empty:
                message = None
            if cancellation.is_requested():
                self._cancel(number)
            if isinstance(message, DaemonError):
                raise message
            if message:
                yield message

    def _write(self, pipe: IO[bytes]) -> None:
        # A broken pipe means a dead daemon, which the reading thread reports.
        with contextlib.suppress(OSError), pipe:
            while line := self._outbox.get():
                pipe.write(line)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        try:
            with pipe:
                for line in pipe:
                    if line.endswith(b"\n"):
                        self._deliver(json.loads(line))
            cause = f"ended with status {self.process.wait(SECONDS_TO_EXIT)}"
        except Exception as error:  # Any failure here must reach the waiting callers.
            self.process.kill()
            cause = f"broke the protocol ({error!r})"
        reason = self._why_ended or f"the daemon {cause}; start another, and load its graphs again"
        self._why_ended = reason
        self._outbox.put(None)
        for call in self._calls.copy().values():
            call.inbox.put(DaemonError(reason))
        for listener in self.listeners.copy().values():
            listener.disconnected(reason)

    def _deliver(self, message: dict[str, Any]) -> None:
        method, params = message.get("method"), message.get("params", {})
        if method == "$/progress":
            if call := self._calls.get(params["token"]):
                call.inbox.put(message)
        elif method:
            if listener := self.listeners.get((params.get("graph"), params.get("problem"))):
                listener.notified(method, params)
        elif call := self._calls.get(message["id"]):
            if call.on_result and "result" in message:
                call.on_result(message["result"])
            call.inbox.put(message)


def wait_for_reply(
    messages: Iterator[dict[str, Any]], progress: OnProgress | None, on_partial: OnPartial | None
) -> dict[str, Any]:
    percentage = 0
    while True:
        message = next(messages)
        if "id" in message:
            if progress and isinstance(result := message.get("result"), dict):
                progress(Progress("done", 100, result.get("value"), result.get("bound")))
            return message
        report = message["params"]["value"]
        if on_partial and "kind" not in report:
            on_partial(report)
        elif progress and report.get("kind") == "report":
            percentage = max(percentage, report.get("percentage", 0))
            progress(
                Progress(report["message"], percentage, report.get("best"), report.get("bound"))
            )


def encode(method: str, params: Mapping[str, Any], number: int | None = None) -> bytes:
    members = ",".join(
        f"{json.dumps(name)}:{value if isinstance(value, Encoded) else to_json(value)}"
        for name, value in params.items()
        if value is not None
    )
    # The id comes first, so that the daemon can answer even a message too long to read.
    head = '{"jsonrpc":"2.0",' + ("" if number is None else f'"id":{number},')
    return f'{head}"method":{json.dumps(method)},"params":{{{members}}}}}\n'.encode()


def json_value(value: object) -> str | float:
    """Convert a path, or a number such as NumPy's, to a type that JSON has."""
    if isinstance(value, os.PathLike):
        return str(os.path.abspath(value))
    if hasattr(value, "__index__"):
        return int(value.__index__())
    if hasattr(value, "__float__"):
        return float(value.__float__())
    raise TypeError(f"cannot send {value!r} to nearopt: expected a string or a number")


to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=json_value).encode
