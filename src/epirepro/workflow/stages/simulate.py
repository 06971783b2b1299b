"""Simulate a scenario, or merge its shards, and store it with its analysis."""

from epirepro.exponents.measurements import effort_for
from epirepro.results.analysis import analyse_scenario
from epirepro.results.conventions import with_units
from epirepro.results.dataset import ensemble_dataset, interventions, simulated, with_analysis
from epirepro.results.joint import with_joint_densities
from epirepro.results.shards import read_shard
from epirepro.simulation.ensemble import merge, run_of
from epirepro.workflow.spec import Spec
from epirepro.workflow.stages.simulate_shard import scenario_of
from epirepro.workflow.store import Store


def run(spec: Spec, store: Store) -> list[str]:
    scenario, seed = scenario_of(spec, store), spec.options["seed"]
    plan = run_of(scenario, seed)
    if shards := spec.inputs_of("shard"):
        ensemble = merge([read_shard(path) for path in shards.values()])
    else:
        ensemble = simulated(scenario, plan, range(spec.options["paths"]), spec.threads)
    dataset = with_units(ensemble_dataset(scenario, plan, ensemble, seed), spec.excerpt.document)
    dataset = with_joint_densities(dataset, plan, ensemble, spec.options.get("pairs", []))
    if spec.options.get("analyse", True):
        dataset = with_analysis(dataset, analyse_scenario(scenario, seed, effort_for(spec.options["thorough"])))
    store.write_dataset(spec.output, dataset)
    return [f"warning: {line}" for line in interventions(dataset)]
