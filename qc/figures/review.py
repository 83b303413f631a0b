"""All of a study's QC figures, each computed when it is first asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import Dataset, level_sums
from fieldwork.protocol.paths import CLASSES
from groundwork.arrays import floats, where_known
from groundwork.phrases import natural_order
from qc.figures import answers, effects, measures
from qc.figures.alerts import SIGNS, Alert, conduct_alerts, value_alert
from qc.figures.cycle import Cycle, Step, run_cycle
from qc.figures.dominance import dominance_pairs
from qc.figures.flags import RULES, flag_interviews
from qc.figures.groups import Groups, by_interview

NO_INTERVIEWER = "unknown"
TIMINGS = (
    "example_seconds",
    "example_moves",
    "example_better_seconds",
    "example_better_moves",
    "example_lead_seconds",
    "example_lead_moves",
)


@dataclass(frozen=True)
class Scope:
    """The period, in the study's time zone and with both ends included, and the arm."""

    since: date | None = None
    until: date | None = None
    arm: str = ""

    def includes(self, interviews: pd.DataFrame, zone: ZoneInfo) -> pd.Series:
        days = interviews["started_utc"].dt.tz_convert(zone).dt.tz_localize(None).dt.normalize()
        wanted = interviews["arm"] == self.arm if self.arm else pd.Series(True, index=interviews.index)
        if self.since:
            wanted &= days >= pd.Timestamp(self.since)
        if self.until:
            wanted &= days <= pd.Timestamp(self.until)
        return wanted


@dataclass(frozen=True)
class Decided:
    """What managers' decisions mean for the cycle, by interviewer."""

    batches: Mapping[str, Mapping[int, Sequence[str]]] = field(default_factory=dict)
    steps: Mapping[str, set[Step]] = field(default_factory=dict)


class Review:
    """Figures cover complete interviews that are not training, within the scope.

    The cycle always covers them all, since a batch does not depend on the period being looked at.
    """

    def __init__(
        self,
        dataset: Dataset,
        zone: ZoneInfo | None = None,
        decided: Decided | None = None,
        scope: Scope | None = None,
    ) -> None:
        self.zone, self.decided, self.scope = zone or ZoneInfo("UTC"), decided or Decided(), scope or Scope()
        self.protocol = dataset.protocol
        named = dataset.interviews["interviewer"].replace("", NO_INTERVIEWER)
        self.whole = replace(dataset, interviews=dataset.interviews.assign(interviewer=named))
        everyone = self.whole.interviews
        self._counts = (everyone["status"] == "complete") & ~everyone["training"]
        self.in_scope = self.scope.includes(everyone, self.zone)
        self.data = self.whole.only(self._counts & self.in_scope)
        self.main = self.data.main_tasks
        self.values = floats(self.main["value"])
        self.names: list[str] = sorted(self.data.interviews["interviewer"].unique(), key=natural_order)
        self.grid = answers.value_grid(self.protocol)
        self._team = Groups(
            pd.Index(self.names).get_indexer(self.data.interviews["interviewer"]), len(self.names)
        )
        self._of_main = by_interview(self.main, self.data.interviews)
        self._of_choice = by_interview(self.data.dce, self.data.interviews)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return dominance_pairs(self.main, self._of_main, self.protocol.instrument)

    @cached_property
    def interviews(self) -> pd.DataFrame:
        flags = flag_interviews(self.data)
        measured = {
            **measures.value_measures(self.main, self._of_main, self.pairs, flags),
            **measures.conduct_measures(self.data, self.main, self._of_main, flags),
        }
        own = self.data.interviews[["started_utc", "seconds", "arm", "excluded_reason"]]
        return pd.concat([flags, own, pd.DataFrame(measured, index=flags.index)], axis="columns")

    def _summary(self, team: Groups) -> pd.DataFrame:
        """A row for each group of interviews."""
        people = self.interviews
        of_main, of_choice = (Groups(team.of[own.of], team.size) for own in (self._of_main, self._of_choice))
        of_pair = Groups(team.of[self.pairs["person"]], team.size)
        table: dict[str, Any] = {
            "interviews": team.counts,
            "flagged": np.nan_to_num(team.sum(floats(people["flagged"]))),
        }
        table |= answers.value_summary(self.values, of_main)
        table["non_traders"] = team.sum(floats(people["non_trader"]))
        table |= {
            name: team.sum(floats(people[name]))
            for name in ("inconsistent", "worst_not_lowest", *RULES, *SIGNS)
        }
        table["feedback_flags"] = of_main.sum(floats(self.main["feedback_flagged"]))
        table["dominance_pairs"] = of_pair.counts
        table |= {f"{name}_pairs": of_pair.sum(floats(self.pairs[name])) for name in ("inconsistent", "tied")}
        table["lead_time_shown_share"] = 1 - team.mean(floats(people["no_lead_time"]))
        table["choice_patterns"] = np.where(
            of_choice.counts, team.sum(floats(people["dce_pattern"] != "")), np.nan
        )
        table["deviation"] = team.mean(floats(people["deviation"]))
        timed = {
            "interview_seconds": (team, people["seconds"]),
            "task_seconds": (of_main, self.main["seconds"]),
            "choice_seconds": (of_choice, self.data.dce["seconds"]),
            "ctto_seconds": (team, people["ctto_seconds"]),
        } | {name: (team, people[name]) for name in TIMINGS}
        for name, (groups, column) in timed.items():
            mean, sd = groups.mean(floats(column)), groups.sd(floats(column))
            table |= {
                f"{name}_mean": mean,
                f"{name}_sd": sd,
                f"{name}_cv": sd / np.where(mean > 0, mean, np.nan),
            }
        for place, kind in enumerate(CLASSES):
            table[f"{kind}_share"] = of_main.mean(where_known(self.path_classes == place, self.path_classes))
        return pd.DataFrame(table)

    @cached_property
    def overall(self) -> dict[str, Any]:
        return self._summary(Groups(np.zeros(len(self.interviews), dtype=np.int64), 1)).to_dict("records")[0]

    @cached_property
    def interviewers(self) -> pd.DataFrame:
        table = self._summary(self._team)
        deviations = floats(self.interviews["deviation"])
        p = effects.rank_test(deviations, self._team.of, len(self.names))
        verdicts = {
            "interviewer": pd.Series(self.names, dtype="str"),
            "interviews": table.pop("interviews"),
            "flagged": table.pop("flagged"),
            "standing": [self.cycles[name].standing for name in self.names],
            "value_alert": effects.discoveries(p),
            "value_p": p,
            "valuers": self._team.known(deviations),
        }
        return pd.concat([pd.DataFrame(verdicts), table], axis="columns")

    @cached_property
    def arms(self) -> pd.DataFrame:
        codes, names = pd.factorize(self.data.interviews["arm"], sort=True)
        if len(names) < 2:
            return pd.DataFrame({"arm": []})
        return pd.concat(
            [pd.DataFrame({"arm": names}), self._summary(Groups(codes, len(names)))], axis="columns"
        )

    @staticmethod
    def _in_start_order(table: pd.DataFrame, columns: Sequence[str]) -> dict[str, dict[str, np.ndarray]]:
        ordered = table.sort_values("started_utc", kind="stable")
        arrays = {name: ordered[name].to_numpy() for name in columns} | {
            "dated": ordered["started_utc"].notna().to_numpy()
        }
        rows_of = ordered.groupby("interviewer").indices
        return {name: {key: array[rows] for key, array in arrays.items()} for name, rows in rows_of.items()}

    @cached_property
    def cycles(self) -> dict[str, Cycle]:
        if self.scope == Scope():
            flags = self.interviews
        else:
            counted = self.whole.only(self._counts)
            flags = flag_interviews(counted).assign(started_utc=counted.interviews["started_utc"])
        cycles = {}
        for name, own in self._in_start_order(flags, ["interview", "flagged", *RULES]).items():
            if not own["dated"].all() or any(np.isnan(own[rule]).all() for rule in RULES):
                cycles[name] = Cycle("not_assessed")
            else:
                flagged = dict(zip(own["interview"], (own["flagged"] == 1).tolist(), strict=True))
                cycles[name] = run_cycle(flagged, self.protocol.qc, self.decided.batches.get(name, {}))
        return cycles

    def is_removed(self, name: str) -> bool:
        return any(step.kind == "remove" for step in self.decided.steps.get(name, ()))

    @cached_property
    def alerts(self) -> dict[str, list[Alert]]:
        measured = self._in_start_order(
            self.interviews, [*SIGNS, "example_seconds", "ctto_seconds", "deviation"]
        )
        alerts = {
            name: conduct_alerts(measured[name], bool(measured[name]["dated"].all())) for name in self.names
        }
        differing = self.interviewers[self.interviewers["value_alert"]]
        for name, deviation, people in zip(
            differing["interviewer"], differing["deviation"], differing["valuers"], strict=True
        ):
            alerts[name].append(value_alert(deviation, int(people)))
        return alerts

    @cached_property
    def not_assessed(self) -> dict[str, int]:
        """For each rule, the interviews that lack its inputs, if any do."""
        return {rule: count for rule in RULES if (count := int(self.interviews[rule].isna().sum()))}

    @cached_property
    def kruskal_wallis(self) -> tuple[float, float] | None:
        return effects.kruskal_wallis(self.values, Groups(self._team.of[self._of_main.of], len(self.names)))

    @cached_property
    def _is_composite(self) -> np.ndarray:
        arms = self.data.interviews["arm"]
        composite = [arm for arm in arms.unique() if self.protocol.procedure(arm).tto == "composite"]
        return arms.isin(composite).to_numpy()[self._of_main.of]

    @cached_property
    def path_classes(self) -> np.ndarray:
        return answers.path_classes(self.main, self._is_composite)

    @cached_property
    def by_level_sum(self) -> pd.DataFrame:
        codes, sums = pd.factorize(level_sums(self.main["state"]), sort=True)
        return pd.DataFrame(
            {"level_sum": sums, **answers.value_summary(self.values, Groups(codes, len(sums)))}
        )

    @cached_property
    def ctto_sequence(self) -> pd.DataFrame:
        years = self.values * np.where(self._is_composite, 10, 5)
        return answers.ctto_sequence(self.main, self._of_main, self.path_classes, years)

    @cached_property
    def dce_sequence(self) -> pd.DataFrame:
        return answers.dce_sequence(self.data.dce, self._of_choice)

    def distributions(self, by: str = "") -> pd.DataFrame:
        """Shares of each value (columns), by `interviewer`, `arm`, `level_sum` or `state`, or in one row for all."""
        if by in ("interviewer", "arm"):
            codes, names = pd.factorize(self.data.interviews[by].iloc[self._of_main.counts > 0], sort=True)
            codes = np.repeat(codes, self._of_main.counts[self._of_main.counts > 0])
        else:
            labels = (
                level_sums(self.main["state"])
                if by == "level_sum"
                else self.main.get(by, np.zeros(len(self.main)))
            )
            codes, names = pd.factorize(labels, sort=True)
        shares = answers.distribution(self.values, Groups(codes, len(names)), self.grid)
        return pd.DataFrame(shares, index=pd.Index(names, name=by or "all"), columns=self.grid)
