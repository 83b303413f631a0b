"""Read one table of the dataset from a user's file, noting every problem by row and column."""

import re

import numpy as np
import pandas as pd

from fieldwork.dataset.levels import without_names_of_states
from fieldwork.dataset.schema import CLEANING_REASON, CTTO, DCE, EVENTS, INTERVIEWS, STATE_COLUMNS
from fieldwork.protocol.attention import DOMINANCE
from fieldwork.protocol.details import MODE_NAMES
from fieldwork.protocol.instrument import Instrument, dominates
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.panels import OUTCOMES
from fieldwork.protocol.question_columns import answer_columns, free_text_names
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.tables import AnswerTable, Column, Schema
from groundwork.tables.cells import Cells, as_number
from groundwork.tables.writer import THOUSANDS

SINGLE_PRECISION_NOISE = 2e-6
SCALE_RANGES = {"utility": "{low:g} to 1", "disutility": "0 to {disutility:g}", "steps": "0 to 20"}
VALUE_COLUMNS = ("value", "value_low", "value_high")
# These columns may hold anything, but our own codes are known however they are capitalised.
_OUR_CODES = {
    "sex": ["female", "male", "other"],
    "interview_mode": [*MODE_NAMES, ONLINE],
    "online_outcome": list(OUTCOMES),
}
_DECIMAL = re.compile(r"-?[0-9]+([.,][0-9]+)?")


def read_frame(schema: Schema, cells: Cells, protocol: Protocol, scale: str = "utility") -> pd.DataFrame:
    """Indexed by row number. Problems go to `cells.problems`, and the frame is then not to be used."""
    cells = Cells(without_names_of_states(cells.table, STATE_COLUMNS, protocol.instrument), cells.problems)
    frame = pd.DataFrame({column.name: _read_column(column, cells) for column in schema.columns})
    if schema is INTERVIEWS:
        _finish_interviews(frame, cells, protocol)
    elif isinstance(schema, AnswerTable):
        _finish_answers(schema, frame, cells, protocol, scale)
    else:
        _finish_log(schema, frame, cells)
    return frame


def _finish_answers(
    table: AnswerTable, frame: pd.DataFrame, cells: Cells, protocol: Protocol, scale: str
) -> None:
    """Every table gets the checks that follow from its declaration. Two have further rules between their columns."""
    if table is CTTO:
        # An example's state is a description, such as life in a wheelchair.
        check_states(cells, "state", frame["state"][frame["role"] != "example"], protocol.instrument)
        _finish_values(frame, cells, protocol, scale)
    else:
        _finish_states(table, frame, cells, protocol.instrument)
    if table is DCE:
        cells.complain("right", (frame["left"] == frame["right"]) & (frame["left"] != ""), "is on both sides")
        _refuse_checks_with_no_right_answer(frame, cells, protocol.instrument)
    _refuse_repeats(frame, cells, *table.key)


def _refuse_checks_with_no_right_answer(frame: pd.DataFrame, cells: Cells, instrument: Instrument) -> None:
    checks = frame[(frame["role"] == DOMINANCE) & (frame["left"] != frame["right"])]
    for side in ("left", "right"):  # what is no state has been refused already
        checks = checks[checks[side].str.fullmatch(instrument.state_pattern)]
    pairs = zip(checks["left"], checks["right"], strict=True)
    is_a_matter_of_taste = [not (dominates(left, right) or dominates(right, left)) for left, right in pairs]
    cells.complain(
        "left",
        pd.Series(is_a_matter_of_taste, checks.index, dtype=bool),
        "is in a dominance check, but each of the two states is better in some dimension. Make it a main choice",
    )


def _finish_states(table: AnswerTable, frame: pd.DataFrame, cells: Cells, instrument: Instrument) -> None:
    for column in table.columns:
        name = column.name
        if column.holds == "state":
            check_states(cells, name, frame[name], instrument)
        elif column.holds == "state_or_dead":
            frame[name] = frame[name].str.lower()
            check_states(cells, name, frame[name][frame[name] != "dead"], instrument)


def _finish_log(schema: Schema, frame: pd.DataFrame, cells: Cells) -> None:
    for name in ("kind", "task", "input"):
        frame[name] = frame[name].str.lower()
    offers = frame["offer"].str.replace(",", ".")
    cells.complain("offer", ~offers.str.fullmatch(r"[0-9Ll./-]*"), "is not an offer")
    frame["offer"] = offers.str.upper()
    if schema is EVENTS:
        _refuse_repeats(frame, cells, "seq")


def _read_column(column: Column, cells: Cells) -> pd.Series:
    name = column.name
    required = column.required
    if column.kind in ("text", "code"):
        text = cells.text(name, required) if column.kind == "text" else cells.codes(name, required)
        if cells.table.has(name):
            cells.complain(
                name, text.str.len() > column.longest, f"is longer than {column.longest} characters"
            )
        return text
    if column.kind == "word":
        words = cells.words(name, {word: word for word in column.words}, "str", required)
        return words.fillna(column.words[0])
    if column.kind == "yes_no":
        return cells.yes_no(name)
    if column.kind == "time":
        return cells.moments(name)
    if column.kind == "integer":
        numbers = cells.integers(name, required, largest=max(int(column.most or 0), 2**31 - 1))
    else:
        numbers = cells.numbers(name, required)
    if column.least is not None:
        cells.complain(name, numbers < column.least, f"is below {column.least:g}")
    if column.most is not None:
        cells.complain(name, numbers > column.most, f"is above {column.most:g}")
    return numbers


def check_states(cells: Cells, column: str, states: pd.Series, instrument: Instrument) -> None:
    pattern = re.compile(instrument.state_pattern)
    wrong = [state for state in states.unique() if state and not pattern.fullmatch(state)]
    cells.complain(
        column, states.isin(wrong), f"is not a state of {instrument.name} ({instrument.state_rule})"
    )


def _refuse_repeats(frame: pd.DataFrame, cells: Cells, column: str, *within: str) -> None:
    repeated = (
        frame.duplicated(["interview", *within, column]) & frame[column].notna() & (frame["interview"] != "")
    )
    cells.complain(column, repeated, "is there twice for one interview")


def _finish_interviews(frame: pd.DataFrame, cells: Cells, protocol: Protocol) -> None:
    check_states(cells, "own_state", frame["own_state"], protocol.instrument)
    frame["sex"] = _as_options(frame["sex"], "sex", cells, protocol)
    for name, ours in _OUR_CODES.items():
        plain = frame[name].str.lower().str.replace("[ -]", "_", regex=True)
        frame[name] = plain.where(plain.isin(ours), frame[name])
    free_text = {"comment", *free_text_names(protocol)}
    for name in [name for name in cells.table.headings if name not in (*frame, CLEANING_REASON)]:
        answers = _as_options(cells.text(name), name, cells, protocol)
        if name not in free_text and all(_DECIMAL.fullmatch(answer) for answer in answers.unique() if answer):
            # 25,000 could be either, so it stays as it was written.
            answers = answers.str.replace(",", ".").mask(answers.str.fullmatch(THOUSANDS.pattern), answers)
        frame[name] = answers


def _as_options(answers: pd.Series, name: str, cells: Cells, protocol: Protocol) -> pd.Series:
    """Stata and SPSS exports label a question's options with their wording, which may be cut short."""
    if name not in cells.table.labels:
        return answers
    _, wording = answer_columns(protocol).get(name, (None, None))
    if not wording:
        return answers
    worded = {option: " ".join(text.split()) for option, text in wording.options.items()}
    meant = {}
    for code, label in cells.table.labels[name].items():
        fitting = [option for option, text in worded.items() if text == label] or [
            option for option, text in worded.items() if len(label.encode()) > 100 and text.startswith(label)
        ]
        if len(fitting) == 1 or code in fitting:
            meant[code] = code if code in fitting else fitting[0]
    return (
        cells.table.rows[name].map(meant).astype("str").fillna(answers).mask(answers == "", "").astype("str")
    )


def _as_utility(numbers: pd.Series, scale: str) -> pd.Series:
    """Noise from single precision is dropped. A value that is truly off the grid is kept."""
    numbers = numbers.clip(-1e6, 1e6)
    if scale != "utility":
        numbers = (1 - numbers if scale == "disutility" else numbers / 10 - 1).round(12)
    nearest = np.round(numbers * 40) / 40  # an interval's midpoint lies on a grid twice as fine
    return numbers.mask((numbers - nearest).abs() < SINGLE_PRECISION_NOISE, nearest) + 0.0


def _finish_values(frame: pd.DataFrame, cells: Cells, protocol: Protocol, scale: str) -> None:
    low = protocol.lowest_value
    allowed = SCALE_RANGES[scale].format(low=low, disutility=1 - low)
    written = frame["value"].dropna()
    fitting = [name for name in SCALE_RANGES if _as_utility(written, name).between(low, 1).all()]
    if fitting and scale not in fitting and (~_as_utility(written, scale).between(low, 1)).mean() > 0.05:
        cells.problems.append(
            f"{cells.table.name}: the values run from {written.min():g} to {written.max():g}, which is not the {scale} "
            f"scale. Should the scale be {fitting[0]}?"
        )
    for name in VALUE_COLUMNS:
        frame[name] = _as_utility(frame[name], scale)
        cells.complain(
            name, (frame[name] > 1) | (frame[name] < low), f"is outside the {scale} scale, {allowed}"
        )
    if scale == "disutility":
        frame["value_low"], frame["value_high"] = frame["value_high"].copy(), frame["value_low"].copy()
    outside = (frame["value"] < frame["value_low"]) | (frame["value"] > frame["value_high"])
    cells.complain("value", outside, "is not between value_low and value_high")
    frame["path"] = cells.converted("path", lambda path: _as_path(path, low), "str", required=False).fillna(
        ""
    )


def _as_path(path: str, lowest: float) -> str:
    try:
        offers = [None if offer == "0L" else as_number(offer) for offer in path.upper().split()]
    except ValueError:
        raise ValueError("is not a path of offers, such as 1 0 0.5 0.6") from None
    if any(offer is not None and not lowest <= offer <= 1 for offer in offers):
        raise ValueError(f"holds an offer outside {lowest:g} to 1")
    return " ".join("0L" if offer is None else f"{offer + 0.0:g}" for offer in offers)
