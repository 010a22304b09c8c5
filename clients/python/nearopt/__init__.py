"""Near-optimal covers, colourings and packings of a changing graph, with proof of how near.

with nearopt.Daemon() as daemon:
    cover = daemon.load([("a", "b"), ("b", "c")]).solve("vertexCover")
    print(cover.vertices, cover.value, cover.bound)
"""

from ._daemon import Daemon
from ._edits import Batch
from ._errors import DaemonError, DataWarning, Error
from ._graph import Graph
from ._plans import PlanOptions
from ._questions import ColorOption, Pin, Vertex
from ._results import (
    Analysis,
    Certified,
    Guarantee,
    Problem,
    Progress,
    Reason,
    Repair,
    Result,
    Rounding,
    Verdict,
    Violation,
)
from ._watch import Watch

__all__ = [
    "Analysis",
    "Batch",
    "Certified",
    "ColorOption",
    "Daemon",
    "DaemonError",
    "DataWarning",
    "Error",
    "Graph",
    "Guarantee",
    "Pin",
    "PlanOptions",
    "Problem",
    "Progress",
    "Reason",
    "Repair",
    "Result",
    "Rounding",
    "Verdict",
    "Vertex",
    "Violation",
    "Watch",
]
