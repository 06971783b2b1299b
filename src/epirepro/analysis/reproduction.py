"""The basic reproduction number: the spectral radius of F V^-1 (van den Driessche and Watmough 2002).

With periodic rates it is the number R at which u' = (F(t)/R - V(t)) u neither grows nor decays along the
disease-free cycle (Bacaer and Guernaoui 2006).

Jumps are left out, as noise is. Delays and switching leave the formula as it is, but only where it stays a threshold.
"""

import math

import numpy as np

from epirepro.analysis.characteristic import Linear
from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.infection_terms import Term, terms_of
from epirepro.errors import UndefinedError
from epirepro.numerics.graph import components, reachable
from epirepro.numerics.probes import defined_part
from epirepro.numerics.roots import nearest_root
from epirepro.numerics.tolerances import AT_REST, NEGLIGIBLE, NEUTRAL, SOLVED

_SETTLE = "state the rate of new infections under model.new_infections, as in {E: beta*S*I}"
Sloped = list[tuple[Term, np.ndarray]]
#: A periodic R0 is found to this accuracy in its logarithm.
_LOG_ACCURACY = 1e-11
#: It is sought at these distances, in logarithms, from the R0 of the mean rates.
_LOG_REACHES = np.array([1.0, 3.0, 10.0])


def reproduction_number(equilibria: Equilibria) -> float:
    """R0: the spectral radius of the next-generation matrix or, under periodic rates, of its operator."""
    if equilibria.infected and equilibria.model.ode.depends_on_time and equilibria.frozen is None:
        if not equilibria.period:
            equilibria.require_autonomous()
        if equilibria.model.system.indicators or equilibria.model.system.lags:
            raise UndefinedError("R0 is not derived for periodic rates with delays or regimes; use the exponent")
        return _periodic_number(equilibria, equilibria.period or 0.0)
    return _radius(*next_generation(equilibria))


def next_generation(equilibria: Equilibria) -> tuple[np.ndarray, np.ndarray]:
    """F, the rates of new infections, and V, those of transfer and removal, at the disease-free state."""
    model, infected = equilibria.model, equilibria.infected
    equilibria.require_autonomous()
    jacobian = equilibria.jacobian(equilibria.disease_free.state)[np.ix_(infected, infected)]
    sloped = _sloped(equilibria)
    _require_threshold(equilibria)
    ends = [infected.index(k) for k in _dead_ends(equilibria)]
    # A dead end is given a plain removal, so that V has an inverse. It changes no eigenvalue of F V⁻¹.
    jacobian[ends] = -np.eye(len(infected))[ends] * np.abs(jacobian).max()
    if not (np.isfinite(jacobian).all() and all(np.isfinite(slope).all() for _, slope in sloped)):
        raise UndefinedError("the infected equations have no derivative at the disease-free state")
    new = _summed(equilibria, sloped if model.new_infections else _gains(sloped))
    transitions = new - jacobian
    rounding = NEUTRAL * np.maximum(np.abs(jacobian), np.abs(new))
    if not model.new_infections and (doubt := _doubt(equilibria, sloped)):
        raise UndefinedError(f"the split into new infections is ambiguous: {doubt}; {_SETTLE}")
    if (new < -rounding).any() or (transitions - np.diag(np.diag(transitions)) > rounding).any():
        raise UndefinedError(f"a rate of new infections or of transfer is negative; {_SETTLE}")
    # The slowest rate of removal may be far below the fastest, and is zero only well within rounding.
    if np.linalg.eigvals(transitions).real.min() <= np.diag(rounding).max() / 1e3:
        raise UndefinedError(f"some infected never leave the infected states, so R0 is infinite; if they do, {_SETTLE}")
    return new, transitions


def _dead_ends(equilibria: Equilibria) -> list[int]:
    """The infected states of a delay model that feed none, such as the exposed whose stay a delay stands for.

    They have a delayed term, and do not grow by themselves.
    """
    if not equilibria.model.delayed:
        return []
    infected = equilibria.infected
    linear = Linear.of(equilibria.model.delayed, equilibria.time, equilibria.disease_free.state, equilibria.p)
    own = linear.among(infected)
    # A state feeds if it acts on another now, or on any state, itself included, from the past.
    feeds = (own.now - np.diag(np.diag(own.now))).any(axis=0) | own.delayed.any(axis=(0, 1))
    waits = own.delayed.any(axis=(0, 2))
    return [k for k, is_end in zip(infected, waits & ~feeds & (np.diag(own.now) <= 0), strict=True) if is_end]


def _require_threshold(equilibria: Equilibria) -> None:
    """Raise if the delays or regimes may move the threshold, since R0 comes from the equations without them."""
    model, p, time, state = equilibria.model, equilibria.p, equilibria.time, equilibria.disease_free.state
    if model.delayed:
        live = [k for k in equilibria.infected if k not in _dead_ends(equilibria)]
        if (Linear.of(model.delayed, time, state, p).among(live).delayed < 0).any():
            raise UndefinedError("the infected lose by a delayed term, so R0 is no threshold; use the exponent")
    if model.system.indicators:
        _require_harmless_switching(equilibria)


def _require_harmless_switching(equilibria: Equilibria) -> None:
    """Raise unless the regimes share the disease-free state, and differ only in undelayed strains of one stage."""
    system, p, time, state = equilibria.model.system, equilibria.p, equilibria.time, equilibria.disease_free.state
    needed = sorted(system.ancestors(equilibria.infected))
    regimes = equilibria.coefficients.recurrent
    parts = [Linear.of(system, time, state, p, regime) for regime in regimes]
    for regime, part in zip(regimes, parts, strict=True):
        rates = system.drift_field(time, system.with_past(state), system.with_regime(p, regime))
        if (np.abs(rates) > AT_REST * defined_part(part.sizes) @ np.abs(state))[needed].any():
            raise UndefinedError(
                "the disease-free state moves with the regime, so R0 is no threshold; use the exponent"
            )
    linked = sum(part.among(equilibria.infected).sizes for part in parts)
    for group in components({k: np.flatnonzero(row).tolist() for k, row in enumerate(np.asarray(linked))}):
        first, *others = (part.among([equilibria.infected[k] for k in group]) for part in parts)
        is_simple = len(group) == 1 and not any(len(part.delays) for part in (first, *others))
        if not is_simple and not all(map(first.has_same_rates, others)):
            raise UndefinedError(
                "the regime changes an infection of several stages or with a delay, "
                "so the R0 of the averaged rates is no threshold; use the exponent"
            )


def new_infection_terms(equilibria: Equilibria) -> list[int]:
    """The positions, among `terms_of`, of the terms that count as new infections."""
    sloped = _sloped(equilibria)
    return [k for k, pair in enumerate(sloped) if equilibria.model.new_infections or _gains([pair])]


def other_conventions(equilibria: Equilibria) -> dict[str, float]:
    """The values that authors who count generations otherwise call R0. All pass 1 together with it."""
    new, transitions = next_generation(equilibria)
    found, number = {}, _radius(new, transitions)
    if not equilibria.model.new_infections:
        made = _summed(equilibria, [(term, slope) for term, slope in _sloped(equilibria) if term.is_production])
        if made.any():
            found["counting what the infected produce as a generation"] = _radius(new + made, transitions + made)
        own = _summed(equilibria, _own_gains(equilibria, _sloped(equilibria)))
        if own.any() and (np.linalg.eigvals(transitions - own).real > 0).all():
            found["setting a state's growth by itself against its removal"] = _radius(new - own, transitions - own)
    sizes = np.linalg.eigvals(new @ np.linalg.inv(transitions))
    # A cycle through n kinds of host has n eigenvalues round the circle of the largest, and so a negative real part.
    # Independent strains with one R0 have none.
    length = int((np.abs(sizes) > number * (1 - SOLVED)).sum())
    if length > 1 and sizes.real.min() < 0:
        found["counting a whole cycle through the hosts as one generation"] = number**length
    return found


def reproduction_note(equilibria: Equilibria) -> str:
    """The choices behind an R0 that exists, where another author might choose otherwise."""
    notes = [] if equilibria.model.new_infections else _notes_on_the_split(equilibria)
    if _turns_on_the_disease_free_state(equilibria):
        notes.append("it depends on the disease-free state, which is not unique")
    return "; ".join(notes)


def _notes_on_the_split(equilibria: Equilibria) -> list[str]:
    """One note on each kind of term that authors count in different ways.

    They are a state's growth by itself, a loss shaped like the incidence, and what the infected produce.
    """
    names, notes = equilibria.model.system.states, []
    sloped = [(term, slope) for term, slope in _sloped(equilibria) if slope.any()]
    if own := _own_gains(equilibria, sloped):
        notes.append(f"the gain of {names[own[0][0].row]} in proportion to itself counts as new infections")
    contacts = {(term.row, term.form) for term, _ in _gains(sloped) if not term.is_linear}
    if rows := [term.row for term, slope in sloped if slope.min() < 0 and (term.row, term.form) in contacts]:
        notes.append(f"a loss of {names[rows[0]]} that has the form of its incidence counts as removal")
    # The states that pass on more than they lose, so that their transfers are really production.
    makes_more = _summed(equilibria, [pair for pair in sloped if not _gains([pair])]).sum(axis=0) > SOLVED
    transfers = [(term, slope) for term, slope in sloped if term.is_transfer]
    if rows := [term.row for term, slope in transfers if term.is_production or slope[makes_more].any()]:
        notes.append(
            f"what enters {names[rows[0]]} from other infected states counts as a transfer, "
            "so producing it is not counted as a new infection"
        )
    return [*notes, "model.new_infections sets another split"] if notes else []


def _turns_on_the_disease_free_state(equilibria: Equilibria) -> bool:
    """Whether a larger population at rest would give other rates. A mere counter, such as the dead, would not."""
    if equilibria.scenario.model.disease_free or equilibria.disease_free_is_unique:
        return False
    state, block = equilibria.disease_free.state, np.ix_(equilibria.infected, equilibria.infected)
    jacobian, healthy, larger = defined_part(equilibria.jacobian(state)), equilibria.uninfected, state.copy()
    pull = jacobian[np.ix_(healthy, healthy)]
    # The state is doubled in those directions in which nothing pulls it back.
    larger[healthy] += state[healthy] - np.linalg.pinv(pull) @ pull @ state[healthy]
    return not np.allclose(jacobian[block], equilibria.jacobian(larger)[block], NEGLIGIBLE, 0)


def _radius(new: np.ndarray, transitions: np.ndarray) -> float:
    return float(np.abs(np.linalg.eigvals(new @ np.linalg.inv(transitions))).max())


def _periodic_number(equilibria: Equilibria, period: float) -> float:
    """The R at which u' = (F(t)/R - V(t)) u neither grows nor decays.

    F and V are taken along the disease-free cycle. The search, in ln R, starts from the R0 of their means.
    """
    from epirepro.analysis.periodic import disease_free_cycle  # SciPy is slow to import, and most models are not forced

    cycle, infected, p = disease_free_cycle(equilibria, period), equilibria.infected, equilibria.p
    terms, field = terms_of(equilibria.model)
    slopes = field.jacobians(cycle.times, cycle.states, p)[:, :, infected]
    whole = equilibria.model.ode.jacobians(cycle.times, cycle.states, p)[:, infected][:, :, infected]
    if not (np.isfinite(whole).all() and np.isfinite(slopes).all()):
        raise UndefinedError("the infected equations have no derivative on the disease-free cycle")
    sloped = list(zip(terms, slopes.mean(axis=0), strict=True))
    if not equilibria.model.new_infections and (doubt := _doubt(equilibria, sloped)):
        raise UndefinedError(f"the split into new infections is ambiguous: {doubt}; {_SETTLE}")
    new = np.zeros_like(whole)
    for k, pair in enumerate(sloped):
        if equilibria.model.new_infections or _gains([pair]):
            new[:, infected.index(pair[0].row)] += slopes[:, k]
    if cycle.growth_rate(whole - new) >= 0:
        raise UndefinedError(f"some infected never leave the infected states, so R0 is infinite; if they do, {_SETTLE}")

    def rate(log: float) -> float:
        return cycle.growth_rate(whole - new + new * math.exp(-log))

    guess = _radius(new.mean(axis=0), (new - whole).mean(axis=0))
    if not guess:  # there are no new infections
        return 0.0
    start = math.log(guess)
    root = nearest_root(rate, start, [start + math.copysign(1, rate(start)) * _LOG_REACHES], _LOG_ACCURACY)
    if root is None:
        raise UndefinedError(f"no periodic R0 was found within a factor of 20,000 of the mean rates' {guess:.4g}")
    return math.exp(root)


def _sloped(equilibria: Equilibria) -> Sloped:
    """Each term with its derivatives by the infected states at the disease-free state; zeros for a dead end's."""
    terms, field = terms_of(equilibria.model)
    slopes = field.jacobian(equilibria.time, equilibria.disease_free.state, equilibria.p)[:, equilibria.infected]
    ends = _dead_ends(equilibria)
    return [(term, slope * (term.row not in ends)) for term, slope in zip(terms, slopes, strict=True)]


def _gains(sloped: Sloped) -> Sloped:
    """The terms that count as new infections: no transfers, and with no negative derivative."""
    return [(term, slope) for term, slope in sloped if not term.is_transfer and slope.min() >= 0]


def _own_gains(equilibria: Equilibria, sloped: Sloped) -> Sloped:
    """The gains of states from themselves, such as vertical transmission, if there is infection by contact too."""
    gains, x = [pair for pair in _gains(sloped) if pair[1].any()], equilibria.model.system.x
    own = [(term, slope) for term, slope in gains if term.is_linear or term.form.free_symbols & set(x) == {x[term.row]}]
    return own if len(own) < len(gains) else []


def _summed(equilibria: Equilibria, sloped: Sloped) -> np.ndarray:
    """The matrix, among the infected states, that the derivatives of these terms add up to."""
    matrix = np.zeros((len(equilibria.infected),) * 2)
    for term, slope in sloped:
        matrix[equilibria.infected.index(term.row)] += slope
    return matrix


def _doubt(equilibria: Equilibria, sloped: Sloped) -> str | None:
    """Why the terms cannot be sorted into new infections and the rest, if they cannot."""
    if not _gains(sloped):
        return "no term stands out as one"
    return _loss_within_a_gain(equilibria, sloped) or _production_in_a_cycle(equilibria, sloped)


def _loss_within_a_gain(equilibria: Equilibria, sloped: Sloped) -> str | None:
    """A doubt about the split into F and V, if some loss may be a reduction of new infections and not a removal.

    That is so if the loss has every factor of a gain of its state, unless they are bare numbers that agree by chance.
    """
    names, gains = equilibria.model.system.states, _gains(sloped)
    for loss in (term for term, slope in sloped if slope.min() < 0):
        # As in beta*S*I - u*beta*S*I, or in beta*N*I - beta*V*I.
        rivals = (term for term, slope in gains if slope.any() and term.row == loss.row)
        is_chance = loss.is_linear and all(factor.is_Number for factor in loss.factors)
        if not is_chance and any(term.factors <= loss.factors for term in rivals):
            return f"a loss of {names[loss.row]} has the rate of its gain as a factor, so it may be part of that gain"
    return None


def _production_in_a_cycle(equilibria: Equilibria, sloped: Sloped) -> str | None:
    """A doubt about the split into F and V, if transfers alone multiply the infected and lead back to their source.

    A term such as beta*N*I into E looks like production, and may then be a new infection.
    """
    names = equilibria.model.system.states
    moves = _summed(equilibria, [(term, slope) for term, slope in sloped if term.is_transfer]) > 0
    leads_to = {k: np.flatnonzero(column).tolist() for k, column in enumerate(moves.T)}
    rest = _summed(equilibria, [pair for pair in sloped if not _gains([pair])])
    for source in np.flatnonzero(rest.sum(axis=0) > NEUTRAL * np.abs(rest).max(axis=0)).tolist():
        if source in reachable(leads_to, leads_to[source]):
            name = names[equilibria.infected[source]]
            return f"{name} feeds other infected states faster than it is left, and they feed it in turn"
    return None
