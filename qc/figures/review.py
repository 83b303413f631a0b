"""All of a study's QC figures, each computed when it is first asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from fieldwork.dataset.frames import Dataset, level_sums
from fieldwork.sampling.population import Margin, margins
from fieldwork.sampling.sample import Sample
from groundwork.phrases import natural_order
from qc.figures import answers, arms, sequence
from qc.figures.call_backs import CallBackResult
from qc.figures.cycle import Cycle, Step, run_cycle
from qc.figures.interviews import flag_interviews, interviews_table
from qc.figures.progress import Forecast, forecast_of
from qc.figures.sample import local_days, respondent_mix
from qc.figures.summary import summarise
from qc.figures.variation import high_variation
from qc.indicators import ALARMS, FLAGS
from qc.indicators.measures import Measures
from qc.indicators.value_alert import kruskal_wallis, value_tests
from qc.indicators.watch import Alert, Settled, watch

NO_INTERVIEWER = "unknown"


@dataclass(frozen=True)
class Scope:
    """The period, in the study's time zone and with both ends included, the arm, and which interviews."""

    since: date | None = None
    until: date | None = None
    arm: str = ""
    training: bool = False  # they are reviewed on their own

    def includes(self, interviews: pd.DataFrame, zone: ZoneInfo) -> pd.Series:
        days = local_days(interviews, zone)
        wanted = interviews["arm"] == self.arm if self.arm else pd.Series(True, index=interviews.index)
        if self.since:
            wanted &= days >= pd.Timestamp(self.since)
        if self.until:
            wanted &= days <= pd.Timestamp(self.until)
        return wanted


@dataclass(frozen=True)
class Decided:
    """What managers' decisions mean for the cycle and the alerts, by interviewer."""

    batches: Mapping[str, Mapping[int, Sequence[str]]] = field(default_factory=dict)
    steps: Mapping[str, set[Step]] = field(default_factory=dict)
    settled: Settled = field(default_factory=dict)
    retrainings: Mapping[str, list[datetime]] = field(default_factory=dict)
    latest_call: Mapping[str, tuple[datetime, str]] = field(default_factory=dict)  # when, and its outcome
    call_backs: Sequence[CallBackResult] = ()
    call_backs_settled: Mapping[str, datetime] = field(default_factory=dict)  # those recorded before then


class Review:
    """Figures cover the complete interviews within the scope.

    The cycle always covers them all, since a batch does not depend on the period being looked at. Alerts cover all
    up to the period's end.
    """

    def __init__(
        self,
        dataset: Dataset,
        zone: ZoneInfo | None = None,
        decided: Decided | None = None,
        scope: Scope | None = None,
        logs: pd.DataFrame | None = None,
        sample: Sample | None = None,
    ) -> None:
        self.zone, self.decided, self.scope = zone or ZoneInfo("UTC"), decided or Decided(), scope or Scope()
        self.protocol, self.sample = dataset.protocol, sample or Sample()
        named = dataset.interviews["interviewer"].replace("", NO_INTERVIEWER)
        self.whole = replace(dataset, interviews=dataset.interviews.assign(interviewer=named))
        everyone = self.whole.interviews
        self._counts = (everyone["status"] == "complete") & (everyone["training"] == self.scope.training)
        if not self.scope.training:
            self._counts &= ~dataset.is_held_apart
        self.in_scope = self.scope.includes(everyone, self.zone)
        self.data = self.whole.only(self._counts & self.in_scope)
        self._logs, self._measures = logs, Measures(self.data, logs)
        self.main = self._measures.main
        self.names: list[str] = sorted(self.data.interviews["interviewer"].unique(), key=natural_order)

    @property
    def pairs(self) -> pd.DataFrame:
        return self._measures.pairs

    @cached_property
    def interviews(self) -> pd.DataFrame:
        return interviews_table(self._measures)

    def _of_each_task(self, column: str) -> pd.Series:
        return self._measures.interviews[column].reindex(self.main.index)

    def _summary(self, labels: pd.Series, groups: Sequence[str]) -> pd.DataFrame:
        group = labels.astype(pd.CategoricalDtype(groups))
        return summarise(self._measures, self.interviews, self.path_classes, group)

    @cached_property
    def overall(self) -> dict[str, Any]:
        return self._summary(pd.Series("all", self.interviews.index), ["all"]).to_dict("records")[0]

    @cached_property
    def interviewers(self) -> pd.DataFrame:
        people = self.interviews
        figures = self._summary(people["interviewer"], self.names)
        tests = value_tests(people["deviation"], people["interviewer"]).loc[self.names]
        leading = {
            "interviewer": pd.Series(self.names, dtype="str"),
            "interviews": figures.pop("interviews"),
            "flagged": figures.pop("flagged"),
            "standing": [self.cycles[name].standing for name in self.names],
        }
        return pd.concat([pd.DataFrame(leading), tests.reset_index(drop=True), figures], axis="columns")

    @cached_property
    def team(self) -> dict[str, dict[str, Any]]:
        """Each interviewer's row of `interviewers`."""
        return dict(zip(self.names, self.interviewers.to_dict("records"), strict=True))

    @cached_property
    def arms(self) -> pd.DataFrame:
        names = sorted(self.interviews["arm"].unique())
        if len(names) < 2:
            return pd.DataFrame({"arm": []})
        figures = self._summary(self.interviews["arm"], names)
        return pd.concat([pd.DataFrame({"arm": names}), figures], axis="columns")

    @cached_property
    def arm_tests(self) -> pd.DataFrame:
        people = self.interviews
        return (
            arms.differences_in_people(self._measures, people, people["arm"])
            if len(self.arms)
            else pd.DataFrame()
        )

    @cached_property
    def arm_tests_by_state(self) -> pd.DataFrame:
        return arms.differences_in_states(self._measures) if len(self.arms) else pd.DataFrame()

    @cached_property
    def modes(self) -> pd.DataFrame:
        """Empty unless two are in use. Older pages record no mode, which alone is no reason to compare."""
        modes = self.interviews["interview_mode"]
        names = sorted(modes.unique())
        if len(names) < 2 or names == ["", "in_person"]:
            return pd.DataFrame({"mode": []})
        team = self.interviews["interviewer"].groupby(modes).nunique()[names]
        leading = pd.DataFrame({"mode": names, "interviewers": team.to_numpy()})
        return pd.concat([leading, self._summary(modes, names)], axis="columns")

    @cached_property
    def mode_tests(self) -> pd.DataFrame:
        if self.modes.empty:
            return pd.DataFrame()
        recorded = self.interviews["interview_mode"].replace("", None)
        return arms.differences_in_people(self._measures, self.interviews, recorded, with_conduct=True)

    @cached_property
    def high_variation(self) -> dict[str, list[str]]:
        return high_variation(self.interviews)

    @cached_property
    def margins(self) -> list[Margin]:
        """Of the usable interviews, as the quotas are."""
        people = self.data.interviews
        return (
            []
            if self.scope.training
            else margins(people[people["excluded_reason"] == ""], self.sample, self.protocol)
        )

    @cached_property
    def mix(self) -> pd.DataFrame:
        return respondent_mix(self.data.interviews, self.names, self.protocol)

    @cached_property
    def forecast(self) -> Forecast | None:
        today = min(datetime.now(self.zone).date(), self.scope.until or date.max)
        people = self.so_far.data.interviews
        return None if self.scope.training else forecast_of(people, self.protocol.target, self.zone, today)

    @cached_property
    def flags(self) -> pd.DataFrame:
        """Of every interview that the cycle covers."""
        return self.interviews if self.in_scope.all() else flag_interviews(self.whole.only(self._counts))

    @cached_property
    def cycles(self) -> dict[str, Cycle]:
        flags = self.flags
        team = flags.groupby("interviewer")
        is_dated = team["started_utc"].count() == team.size()
        has_every_rule = team[[flag.column for flag in FLAGS]].count().all(axis=1)
        cycles = {}
        for name, own in _in_start_order(flags[["interviewer", "started_utc", "flagged"]]).items():
            if is_dated[name] and has_every_rule[name]:
                flagged = (own["flagged"] == 1).to_dict()
                fixed = {} if self.scope.training else self.decided.batches.get(name, {})
                cycle = run_cycle(flagged, self.protocol.qc, fixed)
                cycles[name] = Cycle("training", cycle.batches) if self.scope.training else cycle
            else:
                cycles[name] = Cycle("not_assessed")
        return cycles

    def flags_of(self, name: str) -> pd.DataFrame:
        """One interviewer's rows of `flags`, in start order."""
        return self.flags[self.flags["interviewer"] == name].sort_values("started_utc", kind="stable")

    def is_removed(self, name: str) -> bool:
        return any(step.kind == "remove" for step in self.decided.steps.get(name, ()))

    @cached_property
    def so_far(self) -> "Review":
        """Of all up to the period's end."""
        scope = replace(self.scope, since=None, arm="")
        return self if scope == self.scope else Review(self.whole, self.zone, self.decided, scope, self._logs)

    @cached_property
    def alerts(self) -> dict[str, list[Alert]]:
        """Those that stand. Their places are rows of `so_far.interviews`."""
        return watch(ALARMS, self.so_far._measures, self.decided.settled)

    @cached_property
    def not_assessed(self) -> dict[str, int]:
        """For each flag, the interviews that lack its inputs."""
        return {flag.column: int(self.interviews[flag.column].isna().sum()) for flag in FLAGS}

    @cached_property
    def kruskal_wallis(self) -> tuple[float, float] | None:
        return kruskal_wallis(self.main["value"], self._of_each_task("interviewer"))

    @cached_property
    def _is_composite(self) -> pd.Series:
        of_task = self._of_each_task("arm")
        return of_task.isin(
            [arm for arm in of_task.unique() if self.protocol.procedure(arm).tto == "composite"]
        )

    @cached_property
    def path_classes(self) -> pd.Series:
        return answers.path_classes(self.main, self._is_composite)

    @cached_property
    def by_level_sum(self) -> pd.DataFrame:
        sums = pd.Categorical(level_sums(self.main["state"]))
        table = answers.value_summary(self.main["value"], sums)
        return table.set_axis(sums.categories.rename("level_sum")).reset_index()

    @cached_property
    def ctto_sequence(self) -> pd.DataFrame:
        years = self.main["value"] * self._is_composite.map({True: 10, False: 5})
        return sequence.ctto_sequence(self.main, self.path_classes, years)

    @cached_property
    def dce_sequence(self) -> pd.DataFrame:
        return sequence.dce_sequence(self._measures.choices)

    def shares_of_values(self, codes: pd.Index) -> pd.Series:
        """In these interviews."""
        values, grid = self.main["value"][self.main.index.isin(codes)], answers.value_grid(self.protocol)
        return answers.distribution(values, pd.Series(0.0, values.index), grid).sum()

    def distributions(self, by: str = "all") -> pd.DataFrame:
        """Shares of each value (columns), by `interviewer`, `arm`, `level_sum` or `state`, or in one row for all."""
        if by in ("interviewer", "arm"):
            labels = self._of_each_task(by)
        elif by == "level_sum":
            labels = level_sums(self.main["state"])
        elif by == "state":
            labels = self.main["state"]
        else:
            labels = pd.Series(0.0, self.main.index)
        grid = answers.value_grid(self.protocol)
        return answers.distribution(self.main["value"], labels, grid).rename_axis(by)


def _in_start_order(interviews: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each interviewer's rows."""
    return dict(list(interviews.sort_values("started_utc", kind="stable").groupby("interviewer")))
