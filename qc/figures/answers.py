"""Face validity, sequence effects, paths and arms: tables over the answers."""

import numpy as np
import pandas as pd

from fieldwork.dataset.frames import level_sums
from fieldwork.protocol.paths import CLASSES, read_path
from fieldwork.protocol.schema import Protocol
from groundwork.arrays import TOLERANCE, equals, floats
from qc.figures.groups import Groups

SPIKES = (-1, -0.5, 0, 0.5, 1)


def value_grid(protocol: Protocol) -> np.ndarray:
    lowest = min(procedure.lowest_value for procedure in protocol.procedures)
    return np.arange(lowest * 20, 21) / 20


def distribution(values: np.ndarray, groups: Groups, grid: np.ndarray) -> np.ndarray:
    """A row of shares for each group. A value off the grid counts at the nearest point."""
    points = np.clip(np.round((values - grid[0]) * 20), 0, len(grid) - 1).astype(np.int64)
    counts = np.bincount(groups.of * len(grid) + points, minlength=groups.size * len(grid))
    return counts.reshape(groups.size, len(grid)) / np.maximum(groups.counts, 1)[:, None]


def value_summary(values: np.ndarray, groups: Groups) -> dict[str, np.ndarray]:
    def count(which: np.ndarray) -> np.ndarray:
        return np.bincount(groups.of[which], minlength=groups.size)

    return {
        "responses": groups.counts,
        "mean": groups.mean(values),
        "sd": groups.sd(values),
        "zero": count(values == 0),
        "negative": count(values < 0),
        "at_minus_one": count(values == -1),
        "at_one": count(values == 1),
        "at_spikes": count(np.isin(values, SPIKES)),
    }


def choice_shares(choices: pd.DataFrame) -> pd.DataFrame:
    """How often the left state won, by how much higher the right state's level sum is."""
    codes, differences = pd.factorize(level_sums(choices["right"]) - level_sums(choices["left"]), sort=True)
    groups = Groups(codes, len(differences))
    went_left = groups.mean(equals(choices["choice"], "left").astype(float))
    return pd.DataFrame({"difference": differences, "choices": groups.counts, "left_share": went_left})


def path_classes(main: pd.DataFrame, is_composite: np.ndarray) -> np.ndarray:
    """Each task's place in CLASSES, or NaN."""
    codes, paths = pd.factorize(main["path"])
    kinds = np.array(
        [CLASSES.index(reading.kind) if (reading := read_path(path)) else np.nan for path in paths]
    )
    return np.where(is_composite & main["value_low"].isna().to_numpy(), kinds[codes], np.nan)


def _is_modal(task: np.ndarray, answer: np.ndarray) -> np.ndarray:
    """Whether the answer is the commonest one for its task."""
    answers = pd.factorize(answer)[0]
    cell = pd.factorize(task * (answers.max(initial=0) + 1) + answers)[0]
    votes = np.bincount(cell)[cell].astype(float)
    return (votes == Groups(task, task.max(initial=0) + 1).max(votes)[task]).astype(float)


def _by_position(
    rows: pd.DataFrame, of_interview: Groups, risks: dict[str, np.ndarray], shares: dict[str, np.ndarray]
) -> pd.DataFrame:
    """Counted from each interview's first task, so a missing row leaves its gap."""
    position = floats(rows["position"])
    counted = position - of_interview.min(position)[of_interview.of]
    place, numbers = pd.factorize(
        np.where(np.isnan(counted), of_interview.places(), counted).astype(np.int64) + 1, sort=True
    )
    groups = Groups(place, len(numbers))
    table = {
        "position": numbers,
        "responses": groups.counts,
        "median_seconds": rows["seconds"].groupby(place).median().to_numpy(),
    }
    for name, happened in risks.items():
        overall = np.nansum(happened) / max((~np.isnan(happened)).sum(), 1)
        table[name] = groups.mean(happened) / (overall or np.nan)
    return pd.DataFrame(table | {name: groups.mean(share.astype(float)) for name, share in shares.items()})


def ctto_sequence(
    main: pd.DataFrame, of_interview: Groups, classes: np.ndarray, years: np.ndarray
) -> pd.DataFrame:
    """A changed answer is one that turned back after the opening, or was restarted."""
    turned = (classes >= CLASSES.index("circling")) | (floats(main["restarts"]) > 0)
    risks = {
        "changed_risk": np.where(np.isnan(classes), np.nan, turned),
        "modal_risk": _is_modal(pd.factorize(main["state"])[0], floats(main["value"])),
    }

    def in_units_of(unit: float) -> np.ndarray:
        return np.abs(years / unit - np.round(years / unit)) < TOLERANCE

    shares = {
        "five_year_share": in_units_of(5),
        "whole_year_share": in_units_of(1) & ~in_units_of(5),
        "half_year_share": in_units_of(0.5) & ~in_units_of(1),
    }
    return _by_position(main, of_interview, risks, shares)


def dce_sequence(choices: pd.DataFrame, of_interview: Groups) -> pd.DataFrame:
    codes, states = pd.factorize(pd.concat([choices["left"], choices["right"]]))
    left, right = np.split(codes, 2)
    pair = pd.factorize(np.minimum(left, right) * len(states) + np.maximum(left, right))[0]
    risks = {
        "changed_risk": np.minimum(floats(choices["changes"]), 1),
        "modal_risk": _is_modal(pair, np.where(equals(choices["choice"], "left"), left, right)),
    }
    return _by_position(choices, of_interview, risks, {})
