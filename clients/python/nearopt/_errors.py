"""The exceptions and warnings of this package."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Container
from typing import Any

KIND_OF_CODE = {
    -32700: "invalidRequest",
    -32600: "invalidRequest",
    -32601: "unknownMethod",
    -32602: "invalidParams",
    -32800: "cancelled",
    -32801: "versionMismatch",
}


class Error(Exception):
    """A refused request. `kind` names the cause, and `data` has details such as `line`."""

    def __init__(self, message: str, kind: str = "internal", data: dict[str, Any] | None = None):
        super().__init__(message)
        self.kind = kind
        self.data = data or {}


class DaemonError(Error):
    """The daemon could not be started, has been closed, or has died."""

    def __init__(self, message: str):
        super().__init__(message, "noDaemon")


class DataWarning(UserWarning):
    """A load, edit or export merged, dropped, rounded or guessed something; `kind` says what."""

    def __init__(self, message: str, kind: str = ""):
        super().__init__(message)
        self.kind = kind


def error_from(wire: dict[str, Any]) -> Error:
    data = wire.get("data") or {}
    kind = data.get("kind") or KIND_OF_CODE.get(wire["code"], "internal")
    return Error(wire["message"], kind, data)


def warn_of(reply: dict[str, Any], but: Container[str] = ()) -> None:
    for warning in reply.get("warnings", ()):
        if warning["kind"] not in but:
            warn(warning["kind"], warning["message"])


def warn(kind: str, message: str) -> None:
    """Issue a `DataWarning` that points at the user's line, not at one in this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and is_internal(frame.f_globals.get("__name__", "")):
        frame, level = frame.f_back, level + 1
    warnings.warn(DataWarning(message, kind), stacklevel=level)


def is_internal(module: str) -> bool:
    # `Graph.batch` is called through contextlib.
    return module.startswith(f"{__package__}.") or module == "contextlib"
