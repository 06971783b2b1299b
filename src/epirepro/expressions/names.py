"""Names: `sigma_1`, `sigma1` and `σ₁` are one name, and this module says how it is set in print."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi"
_LOWER += " chi psi omega"
GREEK = dict(zip(_LOWER.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {word.capitalize(): letter.upper() for word, letter in GREEK.items()}
_SPELLED = {ord(letter): word for word, letter in GREEK.items()}
_SUBSCRIPT_LETTERS = re.compile("[ₐ-ₜᵢ-ᵪⱼ]+")
#: Each accent by its name in TeX, with its combining character.
ACCENTS = {"hat": "\u0302", "tilde": "\u0303", "bar": "\u0304", "dot": "\u0307"}
_TEX_ACCENTS = {word: word for word in ACCENTS} | {"widehat": "hat", "widetilde": "tilde", "overline": "bar"}
#: What each command of TeX that a label may use leaves in its place.
_TEX = GREEK | {"varepsilon": "ε", "varphi": "φ", "varrho": "ϱ", "vartheta": "ϑ", "ell": "ℓ", "infty": "∞"}
_TEX |= {"ast": "*", "star": "*", "prime": "′", "min": "min", "max": "max"}
_TEX |= dict.fromkeys([*_TEX_ACCENTS, "mathcal", "mathscr", "mathrm", "mathit", "text"], "")
_SIGNS = "*,+-()∞"
_LABEL = re.compile(
    rf"(?P<base>[^\W\d_][^\W_]*)(?P<stars>\**)′*(?P<scripts>(?:[_^](?:[^\W_]|[{re.escape(_SIGNS)}′])+)*)"
)

#: A name without its spelling, and its indices: ``("beta", (1, 2))``.
Element = tuple[str, tuple[int, ...]]


@lru_cache(maxsize=8192)
def canonical(name: str) -> str:
    """The key under which every spelling of a name is found."""
    name = _SUBSCRIPT_LETTERS.sub(lambda match: "_" + match[0], name)
    name = unicodedata.normalize("NFKC", name).translate(_SPELLED)
    return re.sub(r"(?<=[^\W\d_])_(?=\d)", "", name)


def element_name(name: str, indices: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, indices))}]" if indices else name


@dataclass(frozen=True)
class Symbol:
    """A name as mathematics. Every part but `words` holds letters, digits and `_SIGNS`, which any format can set."""

    base: str
    subscript: str = ""
    superscript: str = ""
    #: One of `ACCENTS`.
    accent: str = ""
    calligraphic: bool = False
    #: A label that is no symbol, to be shown as it was typed. The other parts are then those of the name.
    words: str = ""

    @property
    def tex(self) -> str:
        """The symbol in Matplotlib's mathematics, which takes Greek letters as they are."""
        font = "mathcal" if self.calligraphic else "" if len(self.base) == 1 else "mathrm"
        base = rf"\{font}{{{self.base or '?'}}}" if font else self.base
        scripts = [f"{mark}{{{_tex(part)}}}" for mark, part in (("_", self.subscript), ("^", self.superscript)) if part]
        return (rf"\{self.accent}{{{base}}}" if self.accent else base) + "".join(scripts)


def _tex(script: str) -> str:
    return re.sub("[a-zA-Z]{3,}", r"\\mathrm{\g<0>}", script).replace("′", r"\prime ")


def symbol(name: str, labels: dict[str, str] | None = None) -> Symbol:
    """How to print a name such as `beta_C[1,2]`. A label such as `R̂_0^s` or `\\hat{R}_0^s` replaces the spelling."""
    name, _, indices = name.rstrip("]").partition("[")
    label = {canonical(key): label for key, label in (labels or {}).items()}.get(canonical(name), "")
    found = _read_label(label) or replace(_read_name(canonical(name)), words=" ".join(label.split()))
    return replace(found, subscript=_listed([*found.subscript.split(","), *indices.split(",")]))


def _read_name(name: str) -> Symbol:
    base, *subscripts = name.split("_")
    if numbered := re.fullmatch(r"(\D+)(\d+)", base):
        base, subscripts = numbered[1], [numbered[2], *subscripts]
    return Symbol(_printable(base), _listed(subscripts))


def _read_label(label: str) -> Symbol | None:
    """One symbol with its accent and scripts, in Unicode or in TeX. None for anything else."""
    text = unicodedata.normalize("NFD", re.sub(r"^\$(.*)\$$", r"\1", label.strip()))
    accent = next((word for word, mark in ACCENTS.items() if mark in text), "")
    text = unicodedata.normalize("NFC", text.replace(ACCENTS[accent], "") if accent else text).replace("'", "′")
    commands = re.findall(r"\\([a-zA-Z]+)", text)
    accent = next((_TEX_ACCENTS[word] for word in commands if word in _TEX_ACCENTS), accent)
    text = re.sub(r"\\([a-zA-Z]+) ?", lambda match: _TEX.get(match[1], match[0]), text)
    parts = _LABEL.fullmatch(re.sub("[{}]", "", text))
    if parts is None or any(unicodedata.east_asian_width(letter) == "W" for letter in text):
        return None
    scripts = re.findall(r"([_^])([^_^]*)", parts["scripts"])
    below, above = ([part.replace("′", "") for mark, part in scripts if mark == side] for side in "_^")
    name = _read_name(parts["base"])
    superscript = _listed(above) + parts["stars"] + "′" * text.count("′")
    calligraphic = bool({"mathcal", "mathscr"} & set(commands)) and bool(re.fullmatch("[A-Z]", name.base))
    return Symbol(name.base, _listed([name.subscript, *below]), superscript, accent, calligraphic)


def _listed(parts: list[str]) -> str:
    return ",".join(_printable(part) for part in parts if part)


def _printable(part: str) -> str:
    return GREEK.get(part) or "".join(letter for letter in part if letter.isalnum() or letter in _SIGNS)
