"""Typeset a page as a PDF. The content reaches Typst as data, so none of it is ever read as markup."""

import json
from pathlib import Path

import typst

from epirepro.report.content import Page, plain


def to_pdf(page: Page) -> bytes:
    """Figures are found below the current folder."""
    template = (Path(__file__).parent / "templates" / "supplement.typ").read_bytes()
    content = {"page": json.dumps(plain(page))}
    pdf = typst.Compiler(template, root=".", ignore_system_fonts=True, sys_inputs=content).compile(format="pdf")
    assert isinstance(pdf, bytes)
    return pdf
