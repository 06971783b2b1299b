"""The single numbers that a printed vector, matrix, table or list of eigenvalues holds."""

from typing import NamedTuple

from epirepro.errors import InputError, suggestion
from epirepro.expressions.names import canonical
from epirepro.expressions.parser import parse
from epirepro.expressions.syntax import Name
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims.numbers import (
    COVARIANCES,
    ArrayClaim,
    EigenvaluesClaim,
    ElasticitiesClaim,
    EntriesClaim,
    MatrixClaim,
    VectorClaim,
)


class Entry(NamedTuple):
    quantity: str
    printed: str


def first_entry(claim: EntriesClaim) -> Entry:
    """The entry that stands for the claim where nothing could be computed."""
    match claim:
        case VectorClaim():
            return Entry(claim.quantity[0], claim.printed[0])
        case MatrixClaim():
            return Entry(claim.quantity, claim.printed[0][0])
        case ElasticitiesClaim():
            return _elasticities(claim)[0]
    assert isinstance(claim, EigenvaluesClaim)
    return Entry(f"model.eigenvalue.{claim.at}[1]", claim.parts[0][0])


def entries_of(claim: EntriesClaim, scenario: Scenario) -> list[Entry]:
    """The claim's entries. Eigenvalues get their ranks only once they are computed, so one entry stands for them."""
    match claim:
        case VectorClaim():
            return _scaled(claim, _vector(claim, scenario))
        case MatrixClaim():
            return _scaled(claim, _matrix(claim, scenario))
        case ElasticitiesClaim():
            return _elasticities(claim)
    assert isinstance(claim, EigenvaluesClaim)
    count, states = len(claim.parts), len(scenario.structure.names)
    if count > states and not scenario.has_delays:
        raise InputError(f"{count} eigenvalues are printed, but there are {states} states")
    return [first_entry(claim)]


def _elasticities(claim: ElasticitiesClaim) -> list[Entry]:
    return [Entry(f"elasticity({claim.quantity}, {name})", text) for name, text in claim.printed.items()]


def _scaled(claim: ArrayClaim, entries: list[Entry]) -> list[Entry]:
    if not claim.factor:
        return entries
    return [Entry(f"({quantity})/({claim.factor})", printed) for quantity, printed in entries]


def _vector(claim: VectorClaim, scenario: Scenario) -> list[Entry]:
    first, count = claim.quantity[0], len(claim.printed)
    if len(claim.quantity) > 1:
        if len(claim.quantity) != count or claim.states:
            raise InputError(f"a list of {len(claim.quantity)} quantities takes as many numbers, and no 'states'")
        quantities = claim.quantity
    elif first.startswith("model.") and first.count(".") == 1 and isinstance(parse(first), Name):
        quantities = [f"{first}.{state}" for state in _states(claim, scenario, count)]
    else:
        name = _array_name(claim, scenario, first, count)
        quantities = [f"{name}[{k + 1}]" for k in range(count)]
    return list(map(Entry, quantities, claim.printed))


def _matrix(claim: MatrixClaim, scenario: Scenario) -> list[Entry]:
    rows = claim.printed
    is_upper_triangle = len(rows[0]) > len(rows[-1])
    cells = [(k, j, text) for k, row in enumerate(rows) for j, text in enumerate(row, k if is_upper_triangle else 0)]
    if claim.quantity in COVARIANCES:
        names = _states(claim, scenario, len(rows))
        return [Entry(f"{claim.quantity}({names[k]}, {names[j]})", text) for k, j, text in cells]
    name = _array_name(claim, scenario, claim.quantity, len(rows), len(rows[0]))
    return [Entry(f"{name}[{k + 1},{j + 1}]", text) for k, j, text in cells]


def _states(claim: ArrayClaim, scenario: Scenario, count: int) -> list[str]:
    structure = scenario.structure
    names = [structure.names[k] for name in claim.states for k in structure.select([name])] or structure.names
    if len(names) != count:
        raise InputError(
            f"{count} are printed, but there are {len(names)} states ({', '.join(names[:12])}); "
            "list those of the paper under 'states'"
        )
    return list(names)


def _array_name(claim: ArrayClaim, scenario: Scenario, name: str, *shape: int) -> str:
    """The file's name for an array of this shape. A single value would silently stand for every element."""
    node, sizes = parse(name), scenario.structure.sizes
    item = scenario.table.get(canonical(node.text)) if isinstance(node, Name) and not node.indices else None
    if item is None:
        raise InputError(f"'{name}' is not the name of a {claim.check}{suggestion(name, scenario.table)}")
    shapes = [item.shape, *(tuple(sizes.get(str(part)) for part in rule.pattern) for rule in item.general)]
    if shape not in shapes and shape != max(item.elements, default=()):
        raise InputError(f"'{name}' is not a {claim.check} of {' by '.join(map(str, shape))} values")
    if claim.states:
        raise InputError(f"'states' is for what the model gives for each state, and not for '{name}'")
    return item.spelling
