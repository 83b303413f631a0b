"""The valuation threshold, from a study's own answers."""

from analysis.cleaning import clean
from analysis.outcomes.outcome import Outcome
from analysis.outcomes.shared.prepared import require_draws
from analysis.outcomes.threshold.calculation import valuation_threshold
from analysis.value_sets.provenance import which_set
from analysis.value_sets.value_set import ValueSet
from fieldwork.dataset.frames import Dataset
from groundwork.messages import Option, ignored
from groundwork.progress import Progress


def study_threshold(
    dataset: Dataset,
    value_set: ValueSet,
    progress: Progress,
    raw: bool = False,
    rules: list[str] | None = None,
    bootstrap: int = 200,
    seed: int = 1,
) -> Outcome:
    require_draws(Option("bootstrap"), bootstrap, seed, optional=True)
    used = dataset if raw else clean(dataset, rules).cleaned()
    outcome = valuation_threshold(used, value_set, bootstrap, seed, progress)
    outcome.notes.insert(0, which_set(value_set))
    if raw and rules:
        outcome.notes.append(ignored("rules_not_used", "the cleaning rules, as raw data is not cleaned."))
    return outcome
