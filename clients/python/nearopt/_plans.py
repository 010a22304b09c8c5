"""The options of an assignment, and of a colouring with a capacity or even loads."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, Literal, TypedDict


class PlanOptions(TypedDict, total=False):
    colors: int | Iterable[Any] | Mapping[str, float | None] | None
    """For an assignment: a number, names, `{name: capacity}`, or a frame of those two columns."""
    capacity: float | None
    """The most that the vertices of one colour may weigh."""
    balance: bool | None
    """Whether to even out the loads. By default only an assignment does."""
    overflow: Literal["omit", "clash"] | None
    """What gives way if an assignment's colours do not suffice."""


def plan_params(options: PlanOptions) -> dict[str, Any]:
    if unknown := sorted(options.keys() - PlanOptions.__annotations__.keys()):
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    return {**options, "colors": colors_param(options.get("colors"))}


def colors_param(colors: Any) -> Any:
    if colors is None or isinstance(colors, Integral | float):
        return colors
    if isinstance(colors, str):
        raise TypeError(f"give colors as a number or a list, such as {colors.split(',')}")
    if hasattr(colors, "columns"):
        rows = colors.astype(object).where(colors.notna(), None).itertuples(index=False)
        pairs = [(*row, None)[:2] for row in rows]
    elif isinstance(colors, Mapping):
        pairs = list(colors.items())
    else:
        return [color if isinstance(color, Mapping) else str(color) for color in colors]
    return [{"name": str(name), "capacity": capacity} for name, capacity in pairs]
