"""Read patients' own answers, to derive a summary score."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.outcomes.shared.prepared import Prepared
from analysis.outcomes.summary_score.graded_response import MOST_FACTORS
from analysis.outcomes.summary_score.item_response import from_item_responses, from_several_factors
from analysis.outcomes.summary_score.rating_scales import from_rating_scales
from analysis.own_files.groups import groups_of
from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import assignments
from analysis.own_files.numbers import measure, within
from analysis.own_files.states import state_places
from analysis.value_sets.places import levels_at
from fieldwork.protocol.instrument import Instrument, instrument_with_worst
from groundwork.errors import InputError
from groundwork.messages import Pointer, ignored, note
from groundwork.phrases import counted, listed
from groundwork.progress import Progress
from groundwork.tables.reader import column_key

FIVE_LEVELS = Instrument().worst
RATINGS = [f"{code}_rating" for code in Instrument().codes]
USUAL_FACTORS = ("physical=mo+sc+ua", "symptoms=pd+ad")
MOST_ITEMS = 20
MOST_ANSWERS = 11  # to one item, as on a scale from 0 to 10


def instrument_for(method: str, levels: str) -> Instrument:
    """`levels` is the worst state. Rating scales are only for five levels."""
    if method == "ratings":
        return instrument_with_worst(FIVE_LEVELS)
    return instrument_with_worst(levels)


def prepare_summary_score(
    file: InputFile,
    value_set: None = None,
    method: str = "irt",
    reversed: str = "mild",
    levels: str = FIVE_LEVELS,
    factors: Sequence[str] = (),
) -> Prepared:
    if reversed != "mild" and method != "ratings":
        _say_ignored(file, "the rule for reversed raters", method)
    if levels != FIVE_LEVELS and method == "ratings":
        _say_ignored(file, "the other instrument", method)
    if factors and method != "mirt":
        _say_ignored(file, "the factors", method)
    instrument = instrument_for(method, levels)
    if method == "ratings":
        return _prepare_ratings(file, instrument, reversed)
    if method == "irt":
        return _prepare_one_factor(file, instrument)
    return _prepare_several_factors(file, instrument, factors)


def _say_ignored(file: InputFile, option: str, method: str) -> None:
    file.say(
        ignored("not_for_this_method", "{option}, which {method} does not use.", option=option, method=method)
    )


def _prepare_ratings(file: InputFile, instrument: Instrument, rule: str) -> Prepared:
    rows = _levels(file, instrument)
    for name in RATINGS:
        rows[name] = _out_of_100(file, file.need(name))
    needed = list(rows)
    vas_key = file.find("vas")
    rows["vas"] = _out_of_100(file, vas_key) if vas_key else np.nan
    rows["group"] = groups_of(file, file.find("group"))
    rows = _complete(file, rows, needed, instrument)

    def run(_: Progress) -> Outcome:
        return from_rating_scales(
            levels=rows[instrument.codes].to_numpy(),
            ratings=rows[RATINGS].to_numpy(),
            groups=rows["group"].to_numpy(),
            vas=rows["vas"].to_numpy(),
            rule=rule,
        )

    return Prepared(rows, run)


def _prepare_one_factor(file: InputFile, instrument: Instrument) -> Prepared:
    rows = _complete(file, _levels(file, instrument), instrument.codes, instrument)
    return Prepared(rows, lambda _: from_item_responses(rows.to_numpy(), instrument))


def _prepare_several_factors(file: InputFile, instrument: Instrument, factors: Sequence[str]) -> Prepared:
    factor_of = _factors(file, factors, instrument)
    further_items = [item for item in factor_of if item not in instrument.codes]
    file.spoken_for.update(further_items)
    rows = _levels(file, instrument)
    for item in further_items:
        rows[item] = measure(file, file.take(item))
    rows = _complete(file, rows, list(rows), instrument)
    for item in further_items:
        of_its_factor = [code for code in instrument.codes if factor_of[code] == factor_of[item]]
        rows[item] = _as_levels(file, rows[item], severity=rows[of_its_factor].sum(axis=1))
    return Prepared(rows, lambda progress: from_several_factors(rows, factor_of, instrument, progress))


def _levels(file: InputFile, instrument: Instrument) -> pd.DataFrame:
    """A column for each dimension. A row with no state is blank."""
    places = state_places(file, instrument)
    levels = pd.DataFrame(levels_at(places.clip(0), instrument), file.table.rows.index, instrument.codes)
    return levels[places >= 0].reindex(levels.index)


def _complete(
    file: InputFile, rows: pd.DataFrame, needed: Sequence[str], instrument: Instrument
) -> pd.DataFrame:
    file.check()
    complete = rows.dropna(subset=needed)
    left_out = len(rows) - len(complete)
    if left_out:
        file.say(
            note(
                "incomplete_rows_left_out",
                "Left out {rows} with a missing answer.",
                rows=counted(left_out, "row"),
            )
        )
    return complete.astype(dict.fromkeys(instrument.codes, int))


def _out_of_100(file: InputFile, key: str) -> pd.Series:
    return within(file, key, file.numbers(key), 0, 100, "a rating")


def _factors(file: InputFile, given: Sequence[str], instrument: Instrument) -> dict[str, str]:
    """Each item's factor."""
    form = "NAME=ITEM+ITEM, such as pain=pd+pain_often"
    factors = {
        name: [column_key(item) for item in items.split("+") if item.strip()]
        for name, items in assignments(given or USUAL_FACTORS, form).items()
    }
    factor_of = {item: name for name, items in factors.items() for item in items}
    if not 2 <= len(factors) <= MOST_FACTORS or len(factor_of) > MOST_ITEMS:
        raise InputError(
            f"Give 2 to {MOST_FACTORS} factors with up to {MOST_ITEMS} items in all, each as {form}."
        )
    if len(factor_of) < sum(map(len, factors.values())) or not set(instrument.codes) <= set(factor_of):
        raise InputError(
            f"Each item belongs to one factor, and {listed(instrument.codes)} must all be among them."
        )
    for name, items in factors.items():
        if len(items) < 2 or not set(items) & set(instrument.codes):
            raise InputError(
                f"The factor {name} needs two items or more, with one of {', '.join(instrument.codes)}."
            )
    if not given:
        file.say(
            note(
                "usual_factors",
                "The factors are ours: {factors}. Janssen's three need further items {how}.",
                factors=listed(USUAL_FACTORS),
                how=Pointer("factors"),
            )
        )
    return factor_of


def _as_levels(file: InputFile, answers: pd.Series, severity: pd.Series) -> pd.Series:
    """From 1 up, with the worst answer highest."""
    if not 2 <= answers.nunique() <= MOST_ANSWERS:
        raise InputError(
            f"The item {answers.name} has {answers.nunique():,} different answers. It needs 2 to {MOST_ANSWERS}."
        )
    is_reversed = answers.cov(severity) < 0
    if is_reversed:
        file.say(
            note(
                "item_reversed",
                "Higher answers to {item} go with better health, so it was reversed.",
                item=answers.name,
            )
        )
    return answers.rank(method="dense", ascending=not is_reversed).astype(int)
