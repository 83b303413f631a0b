"""Who has been interviewed: by week, against the quotas, and by block."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

import pandas as pd

from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.panels import FAILED
from fieldwork.protocol.schema import Protocol, Quota
from fieldwork.protocol.waves import current_pairs
from fieldwork.sampling.categories import Categories
from fieldwork.sampling.quotas import quota_counts
from fieldwork.sampling.sample import CAME_TO_NOTHING

AGE_GROUPS = {"under_35": (0, 35), "from_35_to_59": (35, 60), "from_60": (60, 200)}


def local_days(interviews: pd.DataFrame, zone: ZoneInfo) -> pd.Series:
    return interviews["started_utc"].dt.tz_convert(zone).dt.tz_localize(None).dt.normalize()


def usable(interviews: pd.DataFrame) -> pd.DataFrame:
    """Of complete ones, those that count towards a target: not excluded, and not failed online."""
    return interviews[(interviews["excluded_reason"] == "") & (interviews["online_outcome"] != FAILED)]


def by_week(interviews: pd.DataFrame, zone: ZoneInfo) -> pd.DataFrame:
    """Interviews by interviewer (rows) and the Monday of their week (columns)."""
    days = local_days(interviews, zone)
    mondays = days - pd.to_timedelta(days.dt.day_of_week, unit="D")
    return interviews.groupby(["interviewer", mondays]).size().unstack(fill_value=0)


def quota_progress(interviews: pd.DataFrame, quotas: tuple[Quota, ...]) -> pd.DataFrame:
    kept = usable(interviews)
    needed = {"age", "sex"} | {quota.question for quota in quotas}
    asked = [name for name in needed if name in kept]
    counts = quota_counts(quotas, kept[asked].to_dict("records")) if quotas else []
    rows = [(quota.name, count, quota.target) for quota, count in zip(quotas, counts, strict=True)]
    return pd.DataFrame(rows, columns=["quota", "done", "target"])


def progress_to_quotas(interviews: pd.DataFrame, protocol: Protocol, only_arm: str = "") -> pd.DataFrame:
    """The study's quotas, and then each arm's target and quotas."""
    tables = [quota_progress(interviews, protocol.quotas)]
    for arm in protocol.arms:
        if only_arm not in ("", arm.name):
            continue
        quotas = [quota.model_copy(update={"name": f"Arm {arm.name}: {quota.name}"}) for quota in arm.quotas]
        if arm.target:
            quotas.insert(0, Quota(name=f"Arm {arm.name}", target=arm.target))
        if quotas:
            tables.append(quota_progress(interviews[interviews["arm"] == arm.name], tuple(quotas)))
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def respondent_mix(interviews: pd.DataFrame, names: Sequence[str], protocol: Protocol) -> pd.DataFrame:
    """A row for each interviewer, and a last one for all. Each figure is of those who answered."""
    people = _background(interviews, protocol)
    interviewer = interviews["interviewer"]
    of_each = people.groupby(interviewer).mean().reindex(names)
    of_all = people.mean().to_frame().T
    table = pd.concat([of_each, of_all], ignore_index=True)
    table.insert(0, "interviewer", [*names, "All"])
    table.insert(1, "interviews", [*interviewer.value_counts()[list(names)], len(interviews)])

    questions = [quota.question for quota in protocol.quotas if quota.question in interviews]
    for question in dict.fromkeys(questions):
        answers = interviews[question].replace("", None)
        answers_by_row = [answers[interviewer == name] for name in names] + [answers]
        shares_by_row = [given.value_counts(normalize=True) for given in answers_by_row]  # commonest first
        table[f"commonest_{question}"] = [next(iter(shares.index), "") for shares in shares_by_row]
        table[f"share_of_commonest_{question}"] = [shares.max() for shares in shares_by_row]
    return table


def _background(interviews: pd.DataFrame, protocol: Protocol) -> pd.DataFrame:
    """A row for each person. Its columns are named for their means, and are NaN where there is no answer."""
    categories = Categories(protocol, "sex")
    sex = interviews["sex"].map({text: categories.code_of(text) for text in interviews["sex"].unique()})
    age = interviews["age"]
    columns = {"women": (sex == "female").where(sex.isin(["female", "male"])), "mean_age": age}
    for name, (youngest, too_old) in AGE_GROUPS.items():
        columns[name] = age.between(youngest, too_old, inclusive="left").where(age.notna())
    columns["mean_own_vas"] = interviews["own_vas"]
    return pd.DataFrame(columns).astype(float)


def interviews_by_block(dataset: Dataset, only_arm: str = "") -> dict[str, pd.Series]:
    """An arm with a design of its own means other tasks by the same numbers, so it is counted only on its own."""
    protocol = dataset.protocol
    people = dataset.interviews
    shown = {
        "ctto": only_arm or _sole(protocol.arms_with_ctto),
        "dce": only_arm or _sole(protocol.arms_with_choices),
    }
    pairs = current_pairs(protocol, shown["dce"])
    designed = {
        "ctto": len(protocol.ctto_design(shown["ctto"])),
        "dce": pairs.blocks_before + len(pairs.blocks),
    }
    counts = {}
    for part, responses in (("ctto", dataset.main_tasks), ("dce", dataset.main_choices)):
        apart = [arm.name for arm in protocol.arms if getattr(arm.design, part) and arm.name != shown[part]]
        # Someone who failed online leaves their place in the block to another.
        is_left_out = people["arm"].isin(apart) | (people["online_outcome"] == FAILED)
        counted = responses[~is_left_out.to_numpy()[dataset.person_of(responses)]]
        counts[part] = block_counts(counted, designed[part])
    return counts


def _sole(arms: list[str]) -> str:
    return arms[0] if len(arms) == 1 else ""


def block_counts(responses: pd.DataFrame, designed: int) -> pd.Series:
    """Interviews by block, with the design's unused blocks at 0."""
    counts = responses.drop_duplicates(["interview", "block"])["block"].value_counts()
    return counts.reindex(sorted({*counts.index, *range(1, designed + 1)}), fill_value=0)


def repeated_respondents(interviews: pd.DataFrame) -> list[str]:
    """A panel's id may happen to equal an interviewer's code, so each is compared only with its own kind."""
    could_count = ~interviews["training"] & ~interviews["status"].isin(CAME_TO_NOTHING)
    coded = interviews[could_count & (interviews["respondent"] != "")]
    keys = pd.DataFrame(
        {"code": coded["respondent"].str.casefold(), "online": coded["interview_mode"] == ONLINE}
    )
    return sorted(set(coded["respondent"][keys.duplicated(keep=False)]))
