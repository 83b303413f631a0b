"""The outcome methods that take a file, by the name of their command."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from analysis.methods.groups import prepare_known_groups, prepare_norms
from analysis.methods.prepared import Prepared
from analysis.outcomes.anchor_mid.reading import prepare_anchor_mid
from analysis.outcomes.description.plots import profiles
from analysis.outcomes.description.reading import instrument_of, prepare_description
from analysis.outcomes.qalys.reading import prepare_qalys
from analysis.outcomes.scoring.reading import prepare_scoring
from analysis.outcomes.summary_score.reading import RATINGS, prepare_summary_score
from analysis.own_files.layout import Layout
from analysis.own_files.reading import Reading
from analysis.own_files.states import state_roles
from analysis.plots import outcomes as plots
from analysis.value_sets.value_set import ValueSet
from groundwork.tables.reader import Table


@dataclass(frozen=True)
class Method:
    prepare: Callable[..., Prepared]  # takes the file, the value set and the method's own options
    roles: tuple[str, ...]  # beside those of the health state
    plots: Callable[[plots.Tables], dict[str, Figure]]

    def read(
        self, table: Table, layout: Layout, value_set: ValueSet | None, **options: Any
    ) -> tuple[Prepared, list[str]]:
        """With the account of how the file was read."""
        instrument = instrument_of(
            value_set, "" if options.get("method") == "ratings" else options.get("levels", "")
        )
        file = Reading(table, layout, [*self.roles, *state_roles(instrument)])
        return self.prepare(file, value_set, **options), file.account()


METHODS = {
    "score": Method(prepare_scoring, (), lambda _: {}),
    "describe": Method(prepare_description, ("group", "person"), profiles),
    "norms": Method(prepare_norms, ("age", "sex", "weight", "person", "value"), plots.norms),
    "known_groups": Method(prepare_known_groups, ("group", "person", "value"), plots.known_groups),
    "qalys": Method(
        prepare_qalys, ("person", "arm", "time", "start", "dead", "death_time", "value"), plots.qalys
    ),
    "anchor_mid": Method(prepare_anchor_mid, ("person", "time", "score"), plots.anchor_mid),
    "derive_score": Method(prepare_summary_score, (*RATINGS, "vas", "group"), plots.summary_score),
}
