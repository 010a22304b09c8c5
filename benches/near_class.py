"""Large graphs a few vertices away from each class, for timing the guarantees' algorithms.

As a command, writes an edge list: `python near_class.py interval 1000000 > interval.txt`.
"""

import random
import sys
from collections.abc import Callable, Iterator
from itertools import combinations, product
from math import isqrt

Edge = tuple[int, int]
Member = Callable[[random.Random, int], Iterator[Edge]]


def near_class_edges(name: str, edges: int, strays: int = 10, seed: int = 1) -> Iterator[Edge]:
    """About `edges` edges: a member of the class `name`, numbered at random, and `strays` more
    vertices with random neighbours. So k is at most `strays`."""
    rng = random.Random(seed)
    member = list(MEMBERS[name](rng, edges))
    n = 1 + max(max(edge) for edge in member)
    number = rng.sample(range(n + strays), n + strays)
    for u, v in member:
        yield number[u], number[v]
    for stray in range(n, n + strays):
        degree = rng.choice([3, 20, min(n // 2, edges // 500)])
        for v in rng.sample(range(stray), min(degree, stray)):
            yield number[v], number[stray]


def _runs(rng: random.Random, n: int, longest: int) -> Iterator[range]:
    start = 0
    while start < n:
        run = range(start, min(n, start + rng.randint(1, longest)))
        yield run
        start = run.stop


def _cluster(rng: random.Random, edges: int) -> Iterator[Edge]:
    """One clique with half the edges, and many small ones."""
    big = isqrt(edges)
    yield from combinations(range(big), 2)
    for run in _runs(rng, edges * 3 // 22, 12):
        yield from combinations(range(big + run.start, big + run.stop), 2)


def _cocluster(rng: random.Random, edges: int) -> Iterator[Edge]:
    for part in _runs(rng, isqrt(2 * edges), 30):
        yield from product(range(part.start), part)


def _cograph(rng: random.Random, edges: int) -> Iterator[Edge]:
    """One deep cotree with half the edges, and many random ones."""
    deep = isqrt(2 * edges)
    for v in range(1, deep, 2):
        yield from product(range(v), [v])
    waiting = [range(deep + run.start, deep + run.stop) for run in _runs(rng, edges // 20, 60)]
    while waiting:
        run = waiting.pop()
        if len(run) > 1:
            cut = rng.randrange(1, len(run))
            waiting += [run[:cut], run[cut:]]
            if rng.random() < 0.5:
                yield from product(run[:cut], run[cut:])


def _forest(rng: random.Random, edges: int) -> Iterator[Edge]:
    for v in range(1, edges + 1):
        yield (v - 1 if rng.random() < 0.5 else rng.randrange(v)), v


def _bipartite(rng: random.Random, edges: int) -> Iterator[Edge]:
    side = edges // 10
    for u in range(side):
        yield from ((u, side + v) for v in rng.sample(range(side), 10))


def _chordal(rng: random.Random, edges: int) -> Iterator[Edge]:
    """Each vertex joins part of an earlier clique."""
    cliques = [list(range(6))]
    yield from combinations(range(6), 2)
    while edges > 0:
        v, clique = len(cliques) + 5, rng.choice(cliques)
        seen = rng.sample(clique, min(len(clique), rng.randint(3, 8)))
        cliques.append([*seen, v])
        edges -= len(seen)
        yield from product(seen, [v])


def _cochordal(rng: random.Random, edges: int) -> Iterator[Edge]:
    """Intervals that do not meet."""
    n = isqrt(2 * edges)
    for u in range(n):
        yield from product([u], range(u + rng.randint(1, 30), n))


def _interval(rng: random.Random, edges: int) -> Iterator[Edge]:
    n = edges // 5
    for u in range(n):
        yield from product([u], range(u + 1, min(n, u + 1 + rng.randint(1, 9))))


def _split(rng: random.Random, edges: int) -> Iterator[Edge]:
    size = isqrt(edges)
    yield from combinations(range(size), 2)
    for v in range(size, size + edges // 10):
        yield from product(rng.sample(range(size), rng.randint(1, 9)), [v])


def _planar(rng: random.Random, edges: int) -> Iterator[Edge]:
    """A grid with a random diagonal in each square."""
    side = isqrt(edges // 3)
    for row, column in product(range(side - 1), repeat=2):
        v = row * side + column
        yield from [(v, v + 1), (v, v + side), rng.choice([(v, v + side + 1), (v + 1, v + side)])]


def _p3k1_free(rng: random.Random, edges: int) -> Iterator[Edge]:
    """A cluster graph joined to two cliques with random edges between them."""
    third = isqrt(edges * 2 // 7)
    for run in _runs(rng, third, 12):
        yield from combinations(run, 2)
    yield from product(range(third), range(third, 3 * third))
    for u, v in combinations(range(third, 3 * third), 2):
        if (u + v) % 2 == 0 or rng.random() < 0.5:
            yield u, v


MEMBERS: dict[str, Member] = {
    "cluster": _cluster,
    "cocluster": _cocluster,
    "cograph": _cograph,
    "forest": _forest,
    "bipartite": _bipartite,
    "chordal": _chordal,
    "cochordal": _cochordal,
    "interval": _interval,
    "split": _split,
    "planar": _planar,
    "p3k1Free": _p3k1_free,
}

if __name__ == "__main__":
    sys.stdout.writelines(f"{u} {v}\n" for u, v in near_class_edges(sys.argv[1], int(sys.argv[2])))
