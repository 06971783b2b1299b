"""Write a page of prose and tables as Markdown. Links to results become text, since results are not tracked."""

import re
from collections.abc import Sequence

from epirepro.report.content import Block, Code, Heading, Items, Link, Page, Paragraph, Strong, Table, Text
from epirepro.report.mathematics import Math

#: An underscore inside a word, or a < before a space, means nothing to Markdown and is easier to read unescaped.
_MARKUP = re.compile(r"[\\`*\[\]|$&~]|<(?![ =])|(?<![^\W_])_|_(?![^\W_])|^[#>+=]|^-(?![\d.])|#$")


def to_markdown(page: Page) -> str:
    parts = [f"# {_inline(page.title)}", *map(_block, page.lead)]
    for section in page.sections:
        parts += [f"## {_inline(section.title)}", *map(_block, section.blocks)]
    return "\n\n".join(parts) + "\n"


def _inline(text: Text) -> str:
    match text:
        case str():
            return _MARKUP.sub(r"\\\g<0>", re.sub(r"\s+", " ", text))
        case Code(code):  # names and expressions, which hold no backtick or bar
            return f"`{code}`"
        case Strong(words):
            return f"**{_inline(words)}**"
        case Link(words, url):
            return f"[{_inline(words)}]({url})" if url else _inline(words)
        case Math():
            raise TypeError("Markdown has no typeset mathematics")
    return "".join(map(_inline, text))


def _line(cells: Sequence[Text]) -> str:
    return f"| {' | '.join(map(_inline, cells))} |"


def _block(block: Block) -> str:
    match block:
        case Paragraph(text):
            return _inline(text)
        case Heading(text):
            return f"### {_inline(text)}"
        case Items(items, numbered):
            return "\n".join(f"{f'{k}.' if numbered else '-'} {_inline(item)}" for k, item in enumerate(items, 1))
        case Table(header, rows):
            return "\n".join([_line(header), "|" + " --- |" * len(header), *map(_line, rows)])
    raise TypeError(f"Markdown has no {type(block).__name__}")
