"""The two usual ways to make a deterministic model stochastic."""

from epirepro.errors import InputError
from epirepro.exchange.draft import Draft
from epirepro.exchange.trees import ONE, ZERO, call, divide, multiply, number
from epirepro.expressions.syntax import Name, Node

#: A level of the size that papers use in their examples. It is recorded as an assumption.
SIGMA = 0.1


def add_proportional(draft: Draft, sigma: float, infected_only: bool) -> None:
    """dX = ... + sigma_X*X dB_X, with an independent noise for each state.

    In a closed population such noise drives the susceptibles to 0, so only noise on the infected leaves a threshold.
    """
    states = draft.model.get("infected") if infected_only else list(draft.drift)
    if not states:
        raise InputError("the structure does not show which states are infected; use --noise proportional")
    common = _parameter(draft, _first_free(draft, "sigma", "sigma_noise"), number(sigma), "the level of all noise")
    for state in states:
        level = _parameter(draft, f"sigma_{state}", common, "")
        draft.noise[state] = [(multiply(level, Name(state)), draft.names.take(f"dB_{state}"))]
    which = "infected state" if infected_only else "state"
    what = f"Independent proportional noise of level {common.text} = {sigma:g} on every {which}"
    draft.assumed.append({"what": what, "why": "It was added on import; the SBML model has none."})


def add_demographic(draft: Draft) -> None:
    """The chemical Langevin equation (Gillespie 2000): a reaction of rate r adds its change times sqrt(r) dB."""
    reactions = [reaction for reaction in draft.reactions if set(reaction.changes.values()) - {ZERO}]
    if not reactions:
        raise InputError("demographic noise is one noise a reaction, and no reaction changes this model's states")
    scale = _parameter(draft, "individuals", ONE, "in one unit of a state: the population's size if states are shares")
    for reaction in reactions:
        size = call("sqrt", divide(call("abs", reaction.turnover or Name(reaction.name)), scale))
        differential = draft.names.take(f"dB_{reaction.name}")
        for state, change in reaction.changes.items():
            if change != ZERO:
                draft.noise.setdefault(state, []).append((multiply(change, size), differential))
    if quiet := [state for state in draft.drift if state not in draft.noise]:
        draft.warnings.append((0, f"no reaction changes {', '.join(quiet)}, so no noise was added there"))
    draft.warnings.append((0, f"the noise takes the states for counts; if they are not, set '{scale.text}'"))
    what = "Demographic noise on every reaction, with states that count individuals"
    draft.assumed.append({"what": what, "why": "It was added on import; the SBML model has none."})


def _first_free(draft: Draft, *names: str) -> str:
    return next(filter(draft.names.is_free, names), names[-1])


def _parameter(draft: Draft, wanted: str, value: Node, comment: str) -> Name:
    name = draft.names.take(wanted)
    draft.parameters[name], draft.comments[name] = value, comment
    return Name(name)
