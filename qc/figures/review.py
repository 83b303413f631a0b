"""All of a study's QC figures, each computed when it is first asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from fieldwork.dataset.frames import Dataset, level_sums
from fieldwork.protocol.routing import routing_for
from fieldwork.sampling.population import Margin, margins
from fieldwork.sampling.sample import Sample
from groundwork.phrases import natural_order
from qc.figures import answers, arms, sequence
from qc.figures.arm_differences import arm_differences
from qc.figures.cycle import Cycle, CycleStanding, StepKind, run_cycle
from qc.figures.decided import Decided
from qc.figures.interviews import NO_INTERVIEWER, flag_interviews, interviews_table
from qc.figures.progress import Forecast, forecast_of, targets_by_sample
from qc.figures.respondents import are_judged, removals, respondents_table
from qc.figures.sample import interviews_by_block, local_days, progress_to_quotas, respondent_mix, usable
from qc.figures.summary import summarise
from qc.figures.variation import high_variation
from qc.indicators import ALARMS, FLAGS
from qc.indicators.measures import Measures
from qc.indicators.value_alert import kruskal_wallis, value_tests
from qc.indicators.watch import Alert, Watched, watch


@dataclass(frozen=True)
class Scope:
    """The period, in the study's time zone and with both ends included, the arm, and which interviews."""

    since: date | None = None
    until: date | None = None
    arm: str = ""
    training: bool = False  # they are reviewed on their own
    pilot: bool = False  # and so are these

    @property
    def rehearsal(self) -> str:
        """`training` or `pilot`, if it covers those. They lead to no recommendation."""
        if self.training:
            return "training"
        if self.pilot:
            return "pilot"
        return ""

    def is_of_its_kind(self, dataset: Dataset) -> pd.Series:
        if self.training:
            return dataset.interviews["training"]
        if self.pilot:
            return dataset.is_of_the_pilot
        return ~(dataset.interviews["training"] | dataset.is_left_out_as_pilot)

    def includes(self, interviews: pd.DataFrame, zone: ZoneInfo) -> pd.Series:
        days = local_days(interviews, zone)
        wanted = pd.Series(True, index=interviews.index)
        if self.arm:
            wanted &= interviews["arm"] == self.arm
        if self.since:
            wanted &= days >= pd.Timestamp(self.since)
        if self.until:
            wanted &= days <= pd.Timestamp(self.until)
        return wanted


class Review:
    """Figures cover the complete interviews within the scope.

    The cycle always covers them all, since a batch does not depend on the period being looked at. Alerts cover all
    up to the period's end.

    `data` has everyone. Flags, alerts, the cycle and whatever compares interviewers are of `interviewed` alone, as are
    `interviews` and `overall`.
    """

    def __init__(
        self,
        dataset: Dataset,
        zone: ZoneInfo | None = None,
        decided: Decided | None = None,
        scope: Scope | None = None,
        logs: pd.DataFrame | None = None,
        sample: Sample | None = None,
        *,
        is_closed: bool = False,
    ) -> None:
        self.protocol = dataset.protocol
        self.zone = zone or ZoneInfo("UTC")
        self.decided = decided or Decided()
        self.scope = scope or Scope()
        self.sample = sample or Sample()
        self._logs = logs
        self._is_closed = is_closed
        self._distributions: dict[str, pd.DataFrame] = {}

        named = dataset.interviews["interviewer"].replace("", NO_INTERVIEWER)
        is_self_completed = dataset.is_self_completed
        everyone = dataset.interviews.assign(interviewer=named.mask(is_self_completed, ""))
        # Whatever their status, and in or out of the scope.
        self.whole = replace(dataset, interviews=everyone)
        is_reviewed = (everyone["status"] == "complete") & self.scope.is_of_its_kind(dataset)
        if not self.scope.training:
            is_reviewed &= ~dataset.is_held_apart
        self._in_cycle = is_reviewed & ~is_self_completed
        self.in_scope = self.scope.includes(everyone, self.zone)
        self.data = self.whole.only(is_reviewed & self.in_scope)  # what the figures cover
        self.interviewed = self.data.only(~is_self_completed[self.data.interviews.index])
        self._measures = Measures(self.interviewed, logs)
        self.main = self._measures.main
        self.names: list[str] = sorted(self.interviewed.interviews["interviewer"].unique(), key=natural_order)

    @property
    def has_interviewers(self) -> bool:
        """Whether pages and reports speak of them. Imported choices that name none have nobody to call."""
        if self.data.interviews.empty:
            return bool(self.protocol.interviewed_arms)
        if self.names == [NO_INTERVIEWER]:
            return not self.main.empty
        return bool(self.names)

    @cached_property
    def judges_respondents(self) -> bool:
        return are_judged(self.data)

    @cached_property
    def respondents(self) -> pd.DataFrame:
        return respondents_table(self.data)

    @cached_property
    def respondents_not_excluded(self) -> pd.DataFrame:
        """Those whom the cleaning rules get to judge."""
        return self.respondents[self.respondents["excluded_reason"] == ""]

    @cached_property
    def removals(self) -> pd.DataFrame:
        return removals(self.respondents_not_excluded, self.protocol)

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
        """The figures of `interviewers`, for everyone together."""
        return self._summary(pd.Series("all", self.interviews.index), ["all"]).to_dict("records")[0]

    @cached_property
    def interviewers(self) -> pd.DataFrame:
        people = self.interviews
        figures = self._summary(people["interviewer"], self.names)
        of_real_people = people["deviation"].mask(self._measures.is_practice)
        tests = value_tests(of_real_people, people["interviewer"]).loc[self.names]
        leading = {
            "interviewer": pd.Series(self.names, dtype="str"),
            "interviews": figures.pop("interviews"),
            "flagged": figures.pop("flagged"),
            "standing": [self.cycles[name].standing.value for name in self.names],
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
        between_arms = self._measures.deviation_from_all_arms.groupby(self.interviews["arm"]).mean()
        figures["deviation"] = between_arms[names].to_numpy()
        return pd.concat([pd.DataFrame({"arm": names}), figures], axis="columns")

    @cached_property
    def arm_tests(self) -> pd.DataFrame:
        if self.arms.empty:
            return pd.DataFrame()
        people = self.interviews.assign(deviation=self._measures.deviation_from_all_arms)
        return arms.differences_in_people(self._measures, people, people["arm"])

    @cached_property
    def arm_differences(self) -> pd.DataFrame:
        if self.arms.empty:
            return pd.DataFrame()
        return arm_differences(self.interviewed)

    @cached_property
    def arm_tests_by_state(self) -> pd.DataFrame:
        if self.arms.empty:
            return pd.DataFrame()
        return arms.differences_in_states(self._measures)

    @cached_property
    def modes(self) -> pd.DataFrame:
        """Empty unless two are in use. Older pages record no mode, which alone is no reason to compare."""
        modes = self.interviews["interview_mode"]
        names = sorted(modes.unique())
        if len(names) < 2 or names == ["", "in_person"]:
            return pd.DataFrame({"mode": []})
        return self._side_by_side(modes, "mode", names)

    @cached_property
    def mode_tests(self) -> pd.DataFrame:
        if self.modes.empty:
            return pd.DataFrame()
        return self._tests_between(self.interviews["interview_mode"])

    @cached_property
    def releases(self) -> pd.DataFrame:
        """Empty unless the pages of two releases are recorded."""
        releases = self.interviews["pages_release"]
        names = sorted(releases.unique(), key=natural_order)
        if len(set(names) - {""}) < 2:
            return pd.DataFrame({"release": []})
        return self._side_by_side(releases, "release", names)

    @cached_property
    def release_tests(self) -> pd.DataFrame:
        if self.releases.empty:
            return pd.DataFrame()
        return self._tests_between(self.interviews["pages_release"])

    def _side_by_side(self, labels: pd.Series, column: str, names: list[str]) -> pd.DataFrame:
        """For groups that were not randomised, with how many interviewers each has."""
        team = self.interviews["interviewer"].groupby(labels).nunique()[names]
        leading = pd.DataFrame({column: names, "interviewers": team.to_numpy()})
        return pd.concat([leading, self._summary(labels, names)], axis="columns")

    def _tests_between(self, labels: pd.Series) -> pd.DataFrame:
        recorded = labels.replace("", None)
        return arms.differences_in_people(self._measures, self.interviews, recorded, with_conduct=True)

    @cached_property
    def high_variation(self) -> dict[str, list[str]]:
        return high_variation(self.interviews)

    @cached_property
    def margins(self) -> list[Margin]:
        """Of the usable interviews, as the quotas are."""
        if self.scope.rehearsal:
            return []
        return margins(usable(self.data.interviews), self.sample, self.protocol)

    @cached_property
    def quotas(self) -> pd.DataFrame:
        return progress_to_quotas(self.data.interviews, self.protocol, self.scope.arm)

    @cached_property
    def blocks(self) -> dict[str, pd.Series]:
        """Interviews by block, for `ctto` and `dce`."""
        return interviews_by_block(self.data, self.scope.arm)

    def drawn_limit(self, name: str) -> float | None:
        """For a chart. None where it is turned off, or where the arms in view have different ones."""
        limits = self._measures.limits[name].unique()
        if len(limits) != 1 or limits[0] == 0:
            return None
        return float(limits[0])

    @cached_property
    def mix(self) -> pd.DataFrame:
        return respondent_mix(self.interviewed.interviews, self.names, self.protocol)

    @cached_property
    def forecast(self) -> Forecast | None:
        return self._forecast(self.so_far.data.interviews, self.protocol.target)

    @cached_property
    def forecasts(self) -> dict[str, Forecast]:
        """By the sample's title. A panel is done in days and interviewers in months, so each has its own pace."""
        targets = targets_by_sample(self.protocol)
        if not targets:
            return {"": self.forecast} if self.forecast else {}
        online_target, interviewed_target = targets
        data = self.so_far.data
        forecasts = {
            "Self-completed": self._forecast(data.interviews[data.is_self_completed], online_target),
            "Interviewed": self._forecast(self.so_far.interviewed.interviews, interviewed_target),
        }
        return {title: forecast for title, forecast in forecasts.items() if forecast}

    def _forecast(self, interviews: pd.DataFrame, target: int) -> Forecast | None:
        if self.scope.rehearsal:
            return None
        today = datetime.now(self.zone).date()
        if self.scope.until:
            today = min(today, self.scope.until)
        forecast = forecast_of(interviews, target, self.zone, today)
        if forecast and self._is_closed:
            return forecast._replace(end=None, is_closed=True)
        return forecast

    @cached_property
    def flags(self) -> pd.DataFrame:
        """Of every interview that the cycle covers."""
        if self.in_scope.all():
            return self.interviews
        return flag_interviews(self.whole.only(self._in_cycle))

    @cached_property
    def cycles(self) -> dict[str, Cycle]:
        """To be assessed, someone needs a start time for every interview, and each rule's inputs in at least one."""
        by_interviewer = self._flags_by_interviewer
        is_dated = by_interviewer["started_utc"].count() == by_interviewer.size()
        has_every_rule = by_interviewer[[flag.column for flag in FLAGS]].count().all(axis=1)
        cycles = {}
        for name, flagged in by_interviewer["flagged"]:
            if is_dated[name] and (has_every_rule[name] or self.scope.training):
                cycles[name] = self._cycle(name, flagged)
            else:
                cycles[name] = Cycle(CycleStanding.NOT_ASSESSED)
        return cycles

    def _cycle(self, name: str, flagged: pd.Series) -> Cycle:
        verdicts = {code: None if pd.isna(fired) else bool(fired) for code, fired in flagged.items()}
        if self.scope.rehearsal:
            cycle = run_cycle(verdicts, self.protocol.qc, fixed={})
            return replace(cycle, standing=CycleStanding(self.scope.rehearsal), recommended=())
        return run_cycle(verdicts, self.protocol.qc, fixed=self.decided.batches.get(name, {}))

    def flags_of(self, name: str) -> pd.DataFrame:
        """One interviewer's rows of `flags`, in start order."""
        return self._flags_by_interviewer.get_group(name)

    @cached_property
    def _flags_by_interviewer(self) -> Any:
        return self.flags.sort_values("started_utc", kind="stable").groupby("interviewer")

    def is_removed(self, name: str) -> bool:
        return any(step.kind == StepKind.REMOVE for step in self.decided.steps.get(name, ()))

    @cached_property
    def so_far(self) -> "Review":
        """The review of every arm, from the study's start up to the period's end."""
        scope = replace(self.scope, since=None, arm="")
        if scope == self.scope:
            return self
        return Review(self.whole, self.zone, self.decided, scope, self._logs)

    @cached_property
    def watched(self) -> Watched:
        return watch(ALARMS, self.so_far._measures, self.decided.settled)

    @property
    def alerts(self) -> dict[str, list[Alert]]:
        """By interviewer, those that stand. An alert's `run` holds rows of `so_far.interviews`."""
        return self.watched.alerts

    @cached_property
    def not_assessed(self) -> dict[str, int]:
        """For each flag, the interviews that lack its inputs."""
        return {flag.column: int(self.interviews[flag.column].isna().sum()) for flag in FLAGS}

    @cached_property
    def kruskal_wallis(self) -> tuple[float, float] | None:
        return kruskal_wallis(self.main["value"], self._of_each_task("interviewer"))

    @cached_property
    def _is_composite(self) -> pd.Series:
        """For each main task."""
        arm_of_task = self._of_each_task("arm")
        composite = [arm for arm in arm_of_task.unique() if self.protocol.procedure(arm).tto == "composite"]
        return arm_of_task.isin(composite)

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
        arm_of_task = self._of_each_task("arm")
        in_the_state = {
            arm: routing_for(self.protocol.procedure(arm)).state_years for arm in arm_of_task.unique()
        }
        years = self.main["value"] * arm_of_task.map(in_the_state).astype(float)
        return sequence.ctto_sequence(self.main, self.path_classes, years)

    @cached_property
    def dce_sequence(self) -> pd.DataFrame:
        return sequence.dce_sequence(self.data.main_choices.set_index("interview"))

    def shares_of_values(self, codes: pd.Index) -> pd.Series:
        """In these interviews."""
        values = self.main["value"][self.main.index.isin(codes)]
        one_group = pd.Series(0.0, values.index)
        return answers.distribution(values, one_group, answers.value_grid(self.protocol)).sum()

    def distributions(self, by: str = "all") -> pd.DataFrame:
        """Shares of each value (columns), by `interviewer`, `arm`, `level_sum` or `state`, or in one row for all."""
        if by not in self._distributions:  # every interviewer's sheet asks for the same two
            self._distributions[by] = self._distribution(by)
        return self._distributions[by]

    def _distribution(self, by: str) -> pd.DataFrame:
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
