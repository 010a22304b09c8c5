"""Time from items and their pairs to filtered rows, beside the solve of the pairs alone."""

import argparse
import os
import random
import subprocess

from harness import WORK, print_table, timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--items", type=int, default=1_000_000, help="there are twice as many pairs"
    )
    count = parser.parse_args().items
    WORK.mkdir(parents=True, exist_ok=True)
    items, pairs, kept = (WORK / f"{name}.csv" for name in ("items", "item-pairs", "kept-items"))
    rng = random.Random(1)
    with items.open("w") as file:
        file.write("id,title,words\n")
        order = rng.sample(range(count), count)
        file.writelines(f'doc{v},"Report {v}, final",{rng.randrange(9000)}\n' for v in order)
    with pairs.open("w") as file:
        file.write("from,to\n")
        # Near-duplicates come in small clusters: here, two pairs in three among each seven items.
        clusters = range(0, count - 6, 7)
        within = [(a, b) for a in range(7) for b in range(a)]
        edges = [(first + a, first + b) for first in clusters for a, b in within]
        file.writelines(f"doc{u},doc{v}\n" for u, v in rng.sample(edges, 2 * count))

    def seconds(*flags: str) -> float:
        command = [os.environ["NEAROPT_BIN"], "solve", str(pairs), "-p", "independent-set", *flags]

        def solve() -> None:
            subprocess.run([*command, "-o", str(kept)], check=True, stdout=subprocess.DEVNULL)

        return min(timed(solve)[0] for _ in range(3))

    alone = seconds("--output-format", "list")
    rows = seconds("--vertices", str(items), "--output-format", "rows")
    print_table(
        ["Items", "Pairs", "Pairs to a list, s", "With items, to rows, s", "Ratio"],
        [[count, 2 * count, f"{alone:.2f}", f"{rows:.2f}", f"{rows / alone:.2f}"]],
    )


if __name__ == "__main__":
    main()
