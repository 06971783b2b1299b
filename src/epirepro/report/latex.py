"""The claims table as LaTeX in ASCII, for pdflatex with the longtable package and no other."""

import re
import unicodedata
from collections.abc import Sequence

from epirepro.expressions.names import GREEK
from epirepro.report.content import Claim, Text
from epirepro.report.mathematics import Math
from epirepro.report.verdicts import LEVEL

# TeX has no commands for the Greek letters that look like Latin ones.
_GREEK = {letter: rf"\{word}" for word, letter in GREEK.items()}
_GREEK |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_COMMANDS = r"\pm \times \cdot \cdot \le \ge \ne \approx \infty \to \sum \ast \surd \in \partial \lfloor \rfloor"
_SYMBOLS = _GREEK | dict(zip("±×·⋅≤≥≠≈∞→∑∗√∈∂⌊⌋", _COMMANDS.split(), strict=True))
_SYMBOLS |= {"−": "-", "<": "<", ">": ">", "|": "|", "°": r"^\circ", "′": r"\prime", "ℓ": r"\ell", "ϱ": r"\varrho"}
_SYMBOLS |= {raised: f"^{{{plain}}}" for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", strict=True)}
_SYMBOLS |= {lowered: f"_{{{digit}}}" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_TEXT = {character: "\\" + character for character in "#$%&{}"} | {
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "`": r"\`{}"},
    **{"\xa0": "~", "_": r"\_\allowbreak{}"},
    **{"[": "{[}", "]": "{]}", '"': "''", "“": "``", "”": "''", "‘": "`", "’": "'", "–": "--", "—": "---"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "ı": r"\i{}"},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_PATTERNS = {
    "msub": "{{{}}}_{{{}}}",
    "munder": r"\mathop{{{}}}_{{{}}}",
    "msup": "{{{}}}^{{{}}}",
    "msubsup": "{{{}}}_{{{}}}^{{{}}}",
    "mfrac": r"\frac{{{}}}{{{}}}",
    "msqrt": r"\sqrt{{{}}}",
    "mspace": r"\,",
}
_COLUMNS = "".join(rf"p{{{share}\linewidth}}" for share in (0.13, 0.26, 0.14, 0.19, 0.155))


def escape(text: str) -> str:
    return "".join(map(_character, re.sub(r"-(?=-)", "-\0", re.sub(r"[^\S\xa0]+", " ", text))))


def _character(character: str) -> str:
    if character == "\0":  # stands between two hyphens, which TeX would join
        return "{}"
    if character in _SYMBOLS:
        return rf"\ensuremath{{{_SYMBOLS[character]}}}"
    if character in _TEXT or " " <= character <= "~":
        return _TEXT.get(character, character)
    if character in _ACCENTS:
        return rf"\{_ACCENTS[character]}{{}}"
    parts = unicodedata.normalize("NFKD", character)
    base, marks = parts[0], parts[1:]
    if parts == character:
        return f"{{[}}U+{ord(character):04X}{{]}}"
    if marks in _ACCENTS and base.isascii():
        return rf"\{_ACCENTS[marks]}{{{base}}}"
    return "".join(map(_character, parts))


def _math(node: Math) -> str:
    parts = [_math(child) for child in node.children]
    if node.tag in _PATTERNS:
        return _PATTERNS[node.tag].format(*parts)
    if node.tag == "mover":
        return rf"\{node.text}{{{parts[0]}}}"
    if node.tag == "mi" and "SCRIPT CAPITAL" in unicodedata.name(node.text[0], ""):
        return rf"\mathcal{{{unicodedata.normalize('NFKC', node.text)}}}"
    if node.tag == "fenced":
        left, right = (_SYMBOLS.get(fence, fence) for fence in node.text)
        return rf"\left{left} {parts[0]} \right{right} "
    if node.tag == "mrow":
        return " ".join(parts)
    if node.text in _SYMBOLS or node.text in ("(", ")") or (node.tag != "mtext" and node.text.isascii()):
        return _SYMBOLS.get(node.text, node.text)
    return rf"\textrm{{{escape(node.text)}}}"


def _inline(text: Text) -> str:
    if isinstance(text, Math):
        return f"${_math(text)}$"
    if isinstance(text, Sequence) and not isinstance(text, str):
        return "".join(map(_inline, text))
    return escape(text if isinstance(text, str) else text.text)


def _numbers(text: str) -> str:
    """Escape numbers, with minus signs in place of hyphens."""
    return escape(text.replace("-", "−"))


def _row(*cells: Sequence[str]) -> str:
    return (
        " & ".join(r"\raggedright\hspace{0pt}" + r"\newline ".join(filter(None, cell)) for cell in cells)
        + r" \tabularnewline"
    )


def claims_table(title: str, claims: Sequence[Claim]) -> str:
    caption = f"Claims of {title}, as printed and as computed. Brackets hold a {LEVEL} interval."
    header = _row(*([name] for name in ("Where", "Claim", "Printed", "Computed", "Verdict")))
    rows = [
        _row(
            [escape(claim.where or claim.id)],
            [_inline(claim.statement)],
            [_numbers(claim.printed)],
            [_numbers(claim.computed), claim.interval and _numbers(f"[{claim.interval}]"), _inline(claim.measure)],
            [claim.label, escape(claim.conclusion)],
        )
        + r"\noalign{\smallskip}"
        for claim in claims
    ]
    lines = [
        r"% Needs \usepackage{longtable} in the preamble.",
        r"\begingroup\footnotesize\renewcommand{\arraystretch}{1.2}\setlength{\tabcolsep}{0.012\linewidth}",
        rf"\begin{{longtable}}{{{_COLUMNS}}}",
        rf"\caption{{{escape(caption)}}} \tabularnewline",
        *(r"\hline", header, r"\hline\endfirsthead", r"\hline", header, r"\hline\endhead", r"\hline\endfoot"),
        *rows,
        r"\end{longtable}",
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"
