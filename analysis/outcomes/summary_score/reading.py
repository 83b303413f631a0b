"""Read patients' own answers, to derive a summary score."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.outcomes.shared.prepared import Prepared
from analysis.outcomes.summary_score.graded_response import MOST_FACTORS
from analysis.outcomes.summary_score.item_response import from_item_responses, from_several_factors
from analysis.outcomes.summary_score.rating_scales import from_rating_scales
from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import assignments
from analysis.own_files.numbers import groups_of, measure, within
from analysis.own_files.states import state_places
from analysis.value_sets.places import levels_at
from fieldwork.protocol.instrument import Instrument, instrument_with_worst
from groundwork.errors import InputError
from groundwork.phrases import counted, listed
from groundwork.tables.reader import column_key

FIVE_LEVELS = Instrument().worst
RATINGS = [f"{code}_rating" for code in Instrument().codes]
USUAL_FACTORS = ("physical=mo+sc+ua", "symptoms=pd+ad")
MOST_ITEMS, MOST_ANSWERS = 20, 11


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
    ignored = {
        "the rule for reversed raters": reversed != "mild" and method != "ratings",
        "the other instrument": levels != FIVE_LEVELS and method == "ratings",
        "the factors": bool(factors) and method != "mirt",
    }
    file.say(
        *(f"Ignored: {option}, which {method} does not use." for option, is_so in ignored.items() if is_so)
    )
    instrument = instrument_for(method, levels)
    factor_of = _factors(file, factors, instrument) if method == "mirt" else {}
    further = [item for item in factor_of if item not in instrument.codes]
    file.spoken_for |= set(further)
    places = state_places(file, instrument)
    rows = pd.DataFrame(levels_at(places.clip(0), instrument), file.table.rows.index, instrument.codes)
    rows = rows.assign(**{item: measure(file, file.take(item)) for item in further})
    if method == "ratings":
        rows = rows.assign(**{name: _out_of_100(file, file.need(name)) for name in RATINGS})
    known = rows.notna().all(axis=1) & (places >= 0)
    if method == "ratings":
        key = file.find("vas")
        rows = rows.assign(
            vas=_out_of_100(file, key) if key else np.nan, group=groups_of(file, file.find("group"))
        )
    file.check()
    if not known.all():
        file.say(f"Left out {counted(int((~known).sum()), 'row')} with a missing answer.")
    rows = rows[known]
    own = rows[instrument.codes].to_numpy()
    if method == "ratings":
        ratings, groups, vas = (rows[columns].to_numpy() for columns in (RATINGS, "group", "vas"))
        return Prepared(rows, lambda _: from_rating_scales(own, ratings, groups, vas, reversed))
    if method == "irt":
        return Prepared(rows, lambda _: from_item_responses(own, instrument))
    for item in further:
        beside = [code for code in instrument.codes if factor_of[code] == factor_of[item]]
        rows[item] = _as_levels(file, rows[item], rows[beside].sum(axis=1))
    return Prepared(rows, lambda progress: from_several_factors(rows, factor_of, instrument, progress))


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
            f"The factors are ours: {listed(USUAL_FACTORS)}. Janssen's three need further items (--factors)."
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
        file.say(f"Higher answers to {answers.name} go with better health, so it was reversed.")
    return answers.rank(method="dense", ascending=not is_reversed).astype(int)
