"""What goes wrong, as exceptions and warnings."""

from __future__ import annotations

import warnings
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
    """Something was merged, dropped or guessed while loading or exporting; `kind` says what."""

    def __init__(self, message: str, kind: str = ""):
        super().__init__(message)
        self.kind = kind


def error_from(wire: dict[str, Any]) -> Error:
    data = wire.get("data") or {}
    kind = data.get("kind") or KIND_OF_CODE.get(wire["code"], "internal")
    return Error(wire["message"], kind, data)


def warn_of(reply: dict[str, Any]) -> None:
    """Raise a reply's warnings against the line that called our caller."""
    for warning in reply["warnings"]:
        warnings.warn(DataWarning(warning["message"], warning["kind"]), stacklevel=3)
