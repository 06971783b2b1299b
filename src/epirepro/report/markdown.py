"""Write a page of prose and tables as Markdown. Links to results become text, since results are not tracked."""

import re
from collections.abc import Sequence

from epirepro.claims.ledger import ADVERSE
from epirepro.expressions.names import ACCENTS
from epirepro.report.content import Badge, Block, Code, Heading, Items, Link, Page, Paragraph, Strong, Table, Text
from epirepro.report.mathematics import Math

#: An underscore inside a word, or a < before a space, means nothing to Markdown and is easier to read unescaped.
_MARKUP = re.compile(r"[\\`*\[\]|$&~]|<(?![ =])|(?<![^\W_])_|_(?![^\W_])|^[#>+=]|^-(?![\d.])|#$")
_PATTERNS = {
    **dict.fromkeys(["msub", "munder"], "{}<sub>{}</sub>"),
    "msup": "{}<sup>{}</sup>",
    "msubsup": "{}<sub>{}</sub><sup>{}</sup>",
    "mfrac": "({})/({})",
    "msqrt": "√({})",
}


def to_markdown(page: Page) -> str:
    parts = [f"# {inline(page.title)}", *map(_block, page.lead)]
    for section in page.sections:
        parts += [f"## {inline(section.title)}", *map(_block, section.blocks)]
    return "\n\n".join(parts) + "\n"


def inline(text: Text) -> str:
    match text:
        case str():
            return _MARKUP.sub(r"\\\g<0>", re.sub(r"\s+", " ", text))
        case Code(code):  # names and expressions, which hold no backtick or bar
            return f"`{code}`"
        case Strong(words):
            return f"**{inline(words)}**"
        case Link(words, url):
            return f"[{inline(words)}]({url})" if url else inline(words)
        case Badge(words, tone):
            return inline(Strong(words) if tone in ADVERSE else words)
        case Math():
            return _math(text)
    return "".join(map(inline, text))


def _math(node: Math) -> str:
    """Set mathematics in Unicode with raised and lowered scripts, which every viewer shows."""
    parts = [_math(child) for child in node.children]
    if node.tag in _PATTERNS:
        return _PATTERNS[node.tag].format(*parts)
    if node.tag == "mover":
        return parts[0] + ACCENTS[node.text]
    if node.tag == "fenced":
        return inline(node.text[0]) + parts[0] + inline(node.text[1])
    if node.tag == "mo" and node.text in "+−=":
        return f" {node.text} "
    return inline(node.text.replace("∗", "*")) + "".join(parts)


def _line(cells: Sequence[Text]) -> str:
    return f"| {' | '.join(map(inline, cells))} |"


def _block(block: Block) -> str:
    match block:
        case Paragraph(text):
            return inline(text)
        case Heading(text):
            return f"### {inline(text)}"
        case Items(items, numbered):
            return "\n".join(f"{f'{k}.' if numbered else '-'} {inline(item)}" for k, item in enumerate(items, 1))
        case Table(header, rows):
            return "\n".join([_line(header), "|" + " --- |" * len(header), *map(_line, rows)])
    raise TypeError(f"Markdown has no {type(block).__name__}")
