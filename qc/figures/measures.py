"""What else is measured of each interview: its values, its times, and signs that the flags miss."""

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import Dataset
from groundwork.arrays import TOLERANCE, floats, where_known
from qc.figures.groups import Groups, by_interview

TOKEN_DEMONSTRATION_SECONDS = 15
FASTEST_HUMAN_CLICK_SECONDS = 1.0
EVENEST_HUMAN_CLICK_CV = 0.2
OVERLAP_SLACK_SECONDS = 120
FEWEST_DISTINCT_PATHS = 3


def deviations(main: pd.DataFrame, groups: Groups) -> np.ndarray:
    """Each person's mean difference from the state means, so that their block does not matter."""
    values = floats(main["value"])
    codes, states = pd.factorize(main["state"])
    return groups.mean(values - Groups(codes, len(states)).mean(values)[codes]).round(12)


def value_measures(
    main: pd.DataFrame, groups: Groups, pairs: pd.DataFrame, flags: pd.DataFrame
) -> dict[str, np.ndarray]:
    values = floats(main["value"])
    lowest, above_lowest = groups.min(values), flags["worst_above_lowest"].to_numpy()
    inconsistencies = np.bincount(pairs["person"], pairs["inconsistent"], groups.size)
    return {
        "non_trader": where_known(lowest == 1, lowest),
        "worst_not_lowest": where_known(above_lowest > TOLERANCE, above_lowest),
        "inconsistent": where_known(inconsistencies > 0, lowest),
        "deviation": deviations(main, groups),
    }


def conduct_measures(
    dataset: Dataset, main: pd.DataFrame, of_main: Groups, flags: pd.DataFrame
) -> dict[str, np.ndarray]:
    interviews, limits = dataset.interviews, dataset.protocol.qc
    examples = dataset.tasks("example")
    of_example = by_interview(examples, interviews)
    moves, lead_moves, lead_seconds = (
        of_example.total(floats(examples[name])) for name in ("moves", "lead_time_moves", "lead_time_seconds")
    )
    seconds = flags["example_seconds"].to_numpy()
    token = (
        (flags["no_lead_time"].to_numpy() == 0)
        & (lead_moves == 0)
        & (lead_seconds < TOKEN_DEMONSTRATION_SECONDS)
    )
    gap, variation = floats(interviews["click_gap_seconds"]), floats(interviews["click_gap_cv"])
    return {
        "example_moves": moves,
        "example_better_seconds": seconds - lead_seconds,
        "example_better_moves": moves - lead_moves,
        "example_lead_seconds": lead_seconds,
        "example_lead_moves": lead_moves,
        "waited_out": np.fmax(
            _waited_out(examples, of_example, limits.example_seconds),
            _waited_out(main, of_main, limits.ctto_seconds),
        ),
        "token_demonstration": where_known(token, lead_moves + lead_seconds),
        "repeated_paths": _repeated_paths(main, of_main, interviews["interviewer"]),
        "fast_clicks": where_known(gap < FASTEST_HUMAN_CLICK_SECONDS, gap),
        "even_clicks": where_known(variation < EVENEST_HUMAN_CLICK_CV, variation),
        "overlap": _overlaps(interviews),
    }


def _waited_out(tasks: pd.DataFrame, groups: Groups, limit: float) -> np.ndarray:
    """The limit is met only thanks to one idle gap, or a hidden page, of half the time and 2/3 of the limit."""
    total = groups.total(floats(tasks["seconds"]))
    idle = np.fmax(
        groups.max(floats(tasks["longest_gap_seconds"])), groups.sum(floats(tasks["hidden_seconds"]))
    )
    return where_known(
        (total >= limit) & (total - idle < limit) & (idle >= np.maximum(total / 2, limit * 2 / 3)),
        total + idle,
    )


def _repeated_paths(main: pd.DataFrame, groups: Groups, interviewers: pd.Series) -> np.ndarray:
    """The same set of paths as another interview of theirs. Real people who give few answers do repeat."""
    paths: list[list[str]] = [[] for _ in range(groups.size)]
    for person, path in zip(groups.of.tolist(), main["path"].tolist(), strict=True):
        paths[person].append(path)
    keys = pd.Series(
        [(name, *sorted(own)) for name, own in zip(interviewers.tolist(), paths, strict=True)], dtype=object
    )
    varied = np.array([len(set(own)) >= FEWEST_DISTINCT_PATHS for own in paths], dtype=bool)
    has_paths = np.array([bool(own) and all(own) for own in paths], dtype=bool)
    return np.where(has_paths, keys.duplicated(keep=False).to_numpy() & varied, np.nan)


def _overlaps(interviews: pd.DataFrame) -> np.ndarray:
    """Began while another of theirs was running. One that was resumed may have been set aside, so it does not count."""
    start = floats((interviews["started_utc"] - pd.Timestamp(0, tz="UTC")).dt.total_seconds())
    end = np.where(floats(interviews["resumes"]) > 0, start, start + floats(interviews["seconds"]))
    times = pd.DataFrame(
        {"who": interviews["interviewer"].to_numpy(), "start": start, "end": end}
    ).sort_values("start")
    busy_until = times.groupby("who")["end"].cummax().groupby(times["who"]).shift().sort_index().to_numpy()
    return where_known(start < busy_until - OVERLAP_SLACK_SECONDS, end)
