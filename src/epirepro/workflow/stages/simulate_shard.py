"""Simulate one share of a scenario's paths."""

from epirepro.observed.fit import fitted_scenario
from epirepro.paper.scenario import Scenario
from epirepro.results.dataset import paths_to_keep
from epirepro.results.shards import write_shard
from epirepro.simulation.ensemble import run_ensemble, run_of, shard_of
from epirepro.workflow.spec import Spec
from epirepro.workflow.store import Store


def scenario_of(spec: Spec, store: Store) -> Scenario:
    """The spec's one scenario, with its calibrated values if it has any."""
    scenario = spec.excerpt.scenario()
    fit = spec.inputs_of("fit").get(scenario.name)
    return fitted_scenario(scenario, store.read_dataset(fit)) if fit else scenario


def run(spec: Spec, store: Store) -> None:
    options = spec.options
    plan = run_of(scenario_of(spec, store), options["seed"])
    paths = shard_of(options["paths"], options["shard"], options["shards"])
    write_shard(run_ensemble(plan, paths, paths_to_keep(plan), spec.threads), spec.output)
