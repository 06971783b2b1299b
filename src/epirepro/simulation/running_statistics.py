"""Means and variances that accumulate block by block, and come out the same however the blocks are shared out."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Node:
    """The moments of the `blocks` blocks from number `first` on."""

    first: int
    blocks: int
    count: int
    mean: np.ndarray
    squares: np.ndarray  # the sum of squared deviations from the mean

    def __add__(self, other: "Node") -> "Node":
        """The moments of both runs of blocks together, by Chan, Golub and LeVeque's update."""
        count, gap = self.count + other.count, other.mean - self.mean
        mean = self.mean + gap * (other.count / count)
        squares = self.squares + other.squares + gap * gap * (self.count * other.count / count)
        return Node(self.first, self.blocks + other.blocks, count, mean, squares)


@dataclass
class Moments:
    """Blocks are added in pairs along one fixed binary tree, so threads and shards do not change the rounding."""

    nodes: list[Node] = field(default_factory=list)

    def add(self, node: Node) -> None:
        """Append the node, joined with each earlier one that is its sibling in the tree."""
        while self.nodes and self.nodes[-1].blocks == node.blocks and self.nodes[-1].first % (2 * node.blocks) == 0:
            node = self.nodes.pop() + node
        self.nodes.append(node)

    def mean_and_sd(self) -> tuple[np.ndarray, np.ndarray]:
        total = sum(self.nodes[1:], self.nodes[0])
        return total.mean, np.sqrt(total.squares / max(total.count - 1, 1))
