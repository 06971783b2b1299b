"""What the text under a key of a claim or panel is, so that a file can be checked when it is read."""

from enum import Enum

from epirepro.paper.schema.types import Section


class Role(Enum):
    """A mark for `Annotated`. `paper/references.py` checks every key that has one."""

    FORMULA = "an expression in the parameters"
    CONDITION = "a comparison of such expressions"
    OBSERVABLE = "an expression in the states"
    SUBJECTS = "such expressions, among which the name of an indexed state stands for each of its groups"
    REGION = "a comparison of expressions in the states"
    PARAMETER = "the name of a parameter or initial value"
    STATE = "the name of a state, or of all its groups"


FORMULA, CONDITION, OBSERVABLE, SUBJECTS, REGION, PARAMETER, STATE = Role


def roles_of(section: Section) -> list[tuple[str, Role]]:
    fields = type(section).model_fields
    return [(key, mark) for key, field in fields.items() for mark in field.metadata if isinstance(mark, Role)]
