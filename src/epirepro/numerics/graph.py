"""Which states lead to which."""

from collections.abc import Iterable, Mapping

Graph = Mapping[int, Iterable[int]]


def reachable(graph: Graph, starts: Iterable[int]) -> set[int]:
    """The starts and every node that a path from one of them leads to."""
    found = set(starts)
    waiting = list(found)
    while waiting:
        new = set(graph[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def components(graph: Graph) -> list[tuple[int, ...]]:
    """The groups of states that all lead to each other."""
    reach = {node: reachable(graph, [node]) for node in graph}
    return sorted({tuple(sorted(other for other in reach[node] if node in reach[other])) for node in graph})
