"""Names that are valid and distinct both in SBML and in a paper file."""

import re
import unicodedata

from epirepro.expressions.definitions import RESERVED
from epirepro.expressions.names import GREEK, canonical

_SPELLED = {ord(letter): word for word, letter in GREEK.items()}


class Names:
    """SBML tells `I1` from `I_1`, and allows `t` and `_k`; a paper file allows `β` and `S[1]`."""

    def __init__(self) -> None:
        self._taken = set(RESERVED)

    def is_free(self, name: str) -> bool:
        return name == _plain(name) and canonical(name) not in self._taken

    def take(self, wanted: str) -> str:
        """The wanted name or, where that cannot be, one like it."""
        stem = name = _plain(wanted)
        count = 1
        while canonical(name) in self._taken:
            name = f"{stem}_" if count == 1 else f"{stem}_v{count}"
            count += 1
        self._taken.add(canonical(name))
        return name

    def take_all(self, wanted: list[str]) -> dict[str, str]:
        """Take a name for each. Those that can stay as they are go first, so that no changed name displaces one."""
        kept = {name: self.take(name) for name in wanted if self.is_free(name)}
        return {name: kept.get(name) or self.take(name) for name in wanted}


def _plain(name: str) -> str:
    name = unicodedata.normalize("NFKD", name).translate(_SPELLED).removesuffix("]")
    name = re.sub(r"[^A-Za-z0-9_]", "_", name)
    name = re.sub(r"(?<=\d)x10$", "_x10", name)  # before ^, the parser reads 2x10 as a product
    return name if name[:1].isalpha() else f"x{name}"
