"""Find the names and formulas in a sentence, and set them as mathematics. Everything else stays as it was typed."""

import re
from collections.abc import Iterable, Iterator, Sequence

from epirepro.errors import InputError
from epirepro.expressions.names import GREEK, canonical
from epirepro.expressions.parser import parse
from epirepro.expressions.queries import QUERIES
from epirepro.expressions.syntax import FUNCTIONS
from epirepro.paper.references import is_derived
from epirepro.report.content import Code, Text
from epirepro.report.mathematics import Math, Typesetter

_Token = re.Match[str]
_TOKEN = re.compile(
    # Keys in backticks, panel letters, abbreviations, addresses, file names and joined words hold no name.
    r"(?P<code>`[^`]+`)"
    r"|(?P<other>(?<!\w)\([a-z](?:(?:-|, )[a-z])*\)|\w+://\S+|(?!model\.)[^\W\d][\w]*(?:[-'’.][^\W_]\w*)+)"
    r"|(?P<number>\d+(?:\.\d+)?(?:e[-+]?\d+)?(?!\w))"
    r"|(?P<name>(?:model\.(?:\w+\.)?)?\w+)"
    r"|(?P<sign>[-+*/^,])|(?P<open>[(\[])|(?P<close>[)\]])|\S"
)
#: A formula of more tokens is set in several parts, so that a long text takes linear time.
_LONGEST = 120
_RELATIONS = {" <= ": " ≤ ", " >= ": " ≥ "}


class Prose:
    def __init__(self, typesetter: Typesetter, names: Iterable[str], indices: Iterable[str] = ()) -> None:
        self.typesetter = typesetter
        self._names = {"t", "R0", *map(canonical, names)}
        self._indices = set(map(canonical, indices))

    def __call__(self, text: str) -> Text:
        tokens = list(_TOKEN.finditer(text))
        parts: list[Text] = []
        done = 0
        for position, token in enumerate(tokens):
            if token.lastgroup == "code":
                parts += [_with_relations(text[done : token.start()]), Code(token[0].strip("`"))]
                done = token.end()
            elif token.start() >= done and (found := self._formula(text, tokens[position : position + _LONGEST])):
                parts.append(_with_relations(text[done : token.start()]))
                formula, done = found
                if re.match(r"[.,;:](\s|$)", text[done : done + 2]):  # or a line could start with it
                    inner = formula.children if formula.tag == "mrow" else (formula,)
                    formula, done = Math("mrow", "", (*inner, Math("mtext", text[done]))), done + 1
                parts.append(formula)
        return [*parts, _with_relations(text[done:])] if parts else text

    def _formula(self, text: str, tokens: Sequence[_Token]) -> tuple[Math, int] | None:
        """The longest formula that starts with the first token, and where it ends."""
        start = tokens[0].start()
        for count in reversed(list(self._lengths(text, tokens))):
            end = tokens[count - 1].end()
            if not any(token.lastgroup == "name" and self._is_known(token[0]) for token in tokens[:count]):
                return None
            if count == 1 and re.match(r"\*(?![\w(*])", text[end : end + 2]):
                return self.typesetter.starred(tokens[0][0]), end + 1
            if count == 1 and _is_english(text, tokens[0]):
                return None
            if re.fullmatch(r"\([^()]*\)|\[.*\]", text[start:end]):  # the sentence's own brackets
                return None
            try:
                return self.typesetter.expression(parse(text[start:end])), end
            except InputError:
                continue
        return None

    def _lengths(self, text: str, tokens: Sequence[_Token]) -> Iterator[int]:
        """The numbers of leading tokens that could make a whole formula."""
        depth, after_operand = 0, False
        for count, token in enumerate(tokens, 1):
            kind, word = token.lastgroup, token[0]
            before, after = text[token.start() - 1 : token.start()], text[token.end() : token.end() + 1]
            if kind == "name":
                fits = self._is_known(word) or (word in FUNCTIONS and after == "(")
                fits = not after_operand and (fits or (depth > 0 and canonical(word) in self._indices))
            elif kind == "sign":
                # In "beta 1, sigma -2" neither the comma nor the minus joins anything.
                fits = depth > 0 or (after_operand and word != "," and (before == " ") == (after == " "))
            elif kind == "open":
                fits, depth = not (after_operand and before == " "), depth + 1
            elif kind == "close":
                fits, depth = depth > 0, depth - 1
            else:
                fits = kind == "number" and not after_operand
            if not fits:
                return
            after_operand = kind in ("name", "number", "close")
            if after_operand and not depth:
                yield count

    def _is_known(self, word: str) -> bool:
        if word.startswith("model."):  # a derived value, and not a key of the paper file
            return word in QUERIES or is_derived(word)
        return canonical(word) in self._names


def _is_english(text: str, token: _Token) -> bool:
    """Whether a name on its own is more likely a word: `least` is one in "at least", and none in "least > 0"."""
    word, before, after = token[0], text[: token.start()][-3:], text[token.end() : token.end() + 5]
    if re.search("[<>=] $", before) or re.match(" [<>=]", after):
        return False
    if word == "A":
        return bool(re.match(r" (?!(?:and|or|is|at|in)\b)\w", after))
    return word == "a" or (len(word) > 1 and word.isascii() and word.isalpha() and word.islower() and word not in GREEK)


def _with_relations(text: str) -> str:
    return re.sub("|".join(_RELATIONS), lambda match: _RELATIONS[match[0]], text)
