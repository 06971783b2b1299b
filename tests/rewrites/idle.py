"""Add a state that neither moves the original model nor is moved by it.

For all positive values of its parameters, the idle state stays positive, forgets its start exponentially fast, and
has one stable equilibrium without its noise. It is independent of the rest. So the whole model has an attracting
equilibrium, or a stationary or periodic law, exactly when the original has one, at every point of a theorem's search.
"""

from copy import deepcopy

from rewrites import claims, documents
from rewrites.documents import Document
from rewrites.renaming import SPECTRA

RELAXATION = "dZ_idle = k_idle*(a_idle - Z_idle) dt"
#: The rate is typical of the models in the suite, so that the idle state makes few of them stiff or slow.
VALUES = {"k_idle": "0.3", "a_idle": "2"}


def add_state(document: Document) -> Document:
    """Add a state that relaxes to a constant."""
    return _with_idle_state(document, RELAXATION, VALUES)


def add_noisy_state(document: Document) -> Document:
    """Add a state with a noise of its own, which gives it an inverse gamma law."""
    return _with_idle_state(document, f"{RELAXATION} + s_idle*Z_idle dB_idle", VALUES | {"s_idle": "0.2"})


def add_jumping_state(document: Document) -> Document:
    """Add a state that jumps upwards at the times of a Poisson process of its own."""
    values = VALUES | {"h_idle": "0.5", "nu_idle": "0.4"}
    document = _with_idle_state(document, f"{RELAXATION} + h_idle dN_idle", values)
    _declare(document, "jumps", "N_idle", {"rate": "nu_idle", "compensated": "false"})
    return document


def add_regime(document: Document) -> Document:
    """Add a Markov chain that switches only the rate of an idle state.

    The level of that state does not switch, since R0 is defined only if all regimes share the disease-free state.
    """
    values = VALUES | {"k_idle": ["0.2", "0.5"], "Q_idle": [["-0.3", "0.3"], ["0.4", "-0.4"]]}
    document = _with_idle_state(document, RELAXATION.replace("k_idle", "k_idle[r_idle]"), values)
    _declare(document, "regimes", "r_idle", {"generator": "Q_idle"})
    return document


def changed_by_a_state(document: Document, claim: dict) -> str | None:
    """Say why a claim is left out when a state is added, if it is."""
    if claims.kind(claim) == "brackets":
        return "the fields would have to span one more dimension"
    is_ranked = any(name.startswith(SPECTRA) for name in claims.names_used(document, claim))
    if is_ranked or claims.kind(claim) == "eigenvalues":
        return "the idle state adds an eigenvalue, which may take another's rank or match a printed one"
    return None


def _with_idle_state(document: Document, equation: str, values: dict) -> Document:
    if any(name.endswith("_idle") for name in documents.declared(document)):
        raise ValueError("names that end in _idle are kept for the idle state")
    document = deepcopy(document)
    claims.pin_states(document)
    for model in documents.models(document):
        if "equations" in model:
            model["equations"] = [*documents.listed(model["equations"]), equation]
    document["parameters"] = document.get("parameters", {}) | deepcopy(values)
    document["initial"] = document.get("initial", {}) | {"Z_idle": "1"}
    return document


def _declare(document: Document, key: str, name: str, process: dict) -> None:
    """Declare a process in the model, and in each variant that replaces the model's processes of that kind."""
    document["model"].setdefault(key, {})
    for model in documents.models(document):
        if key in model:
            model[key] = model[key] | {name: dict(process)}
