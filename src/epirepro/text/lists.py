"""Lists as a message shows them."""

from collections.abc import Sequence


def abridged(items: Sequence[str], most: int, separator: str = ", ") -> str:
    """The first few items, and an ellipsis if there are more."""
    return separator.join([*items[:most], "..."] if len(items) > most else items)


def with_and(items: Sequence[str]) -> str:
    """The items as a sentence has them, such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
