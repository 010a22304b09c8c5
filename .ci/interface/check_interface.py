"""Fails if a program written against the released interface could no longer run.

The interface is described as facts, one a line, such as `graph/solve params.problem = coloring`.
Every fact in released.txt must still hold. A fact that ends in "is required" works the other way
round: it may go, but a new one may not appear on anything that was released.

To record a new release, run this with `--record` on its binary and its clients. The facts of
earlier releases stay. The Rust API is recorded as a program, in tests/e2e/released_api.rs.
"""

import argparse
import sys
from pathlib import Path

from client_facts import neovim_facts, node_facts, python_facts
from command_facts import command_facts
from protocol_facts import error_facts, protocol_facts

RELEASED = Path(__file__).with_name("released.txt")
REQUIRED = " is required"


def current_facts(binary: str, clients: Path) -> set[str]:
    return {
        *protocol_facts(binary),
        *error_facts(binary),
        *command_facts(binary),
        *python_facts(clients),
        *node_facts(clients),
        *neovim_facts(clients),
    }


def breaks(released: set[str], current: set[str]) -> list[str]:
    gone = [f"gone: {fact}" for fact in released - current if not fact.endswith(REQUIRED)]
    demanded = [
        f"new: {fact}"
        for fact in current - released
        if fact.endswith(REQUIRED) and owner(fact) in released
    ]
    return sorted(gone + demanded)


def owner(fact: str) -> str:
    """What demands a required item: `A.b is required` and `A: b is required` both give A."""
    return fact.rpartition(": " if ": " in fact else ".")[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("clients", type=Path, help="the folder of the clients")
    parser.add_argument("--record", action="store_true", help="add the facts to released.txt")
    arguments = parser.parse_args()
    current = current_facts(arguments.binary, arguments.clients.resolve())
    if found := breaks(set(RELEASED.read_text().splitlines()), current):
        sys.exit("\n".join(["These changes break the released interface:", *found]))
    if arguments.record:
        # With no break, the current facts include all that earlier releases promised.
        RELEASED.write_text("".join(f"{fact}\n" for fact in sorted(current)))


if __name__ == "__main__":
    main()
