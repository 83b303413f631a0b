"""Answers that pile up on one value, anywhere on the scale.

An interviewer who steers answers onto a value empties the values around it. So each track takes a target and a
stretch of the scale. Of the respondents who gave any answer in that stretch, how many hit the target every time?

Values are counted here in steps of 0.05, which is half a year of ten.
"""

from collections.abc import Iterator

import numpy as np

from groundwork.phrases import number, percent
from qc.indicators.base import Alarm
from qc.indicators.measures import Measures
from qc.indicators.tracks import Leaning, Recurring, Track

STEPS = 20  # in a unit of value
LOWEST_STEP = -2 * STEPS  # anything lower counts as this, so that an odd file cannot make endless tracks
ROUND = 10  # a multiple of so many steps is a round value, such as 0.5, 0 or −0.5

# The stretches, in steps. They are judgements, checked only by the `misconduct` benchmark.
CLOSE = 2  # within 0.1
NEAR = 5  # within 0.25
CENTRAL = 15  # from −0.75 to 0.75

# The rest were tuned on that benchmark. There are some 200 tracks, and each is a chance of a false alert.
LIMIT = 14.5
# Round values are the likeliest targets, and honest people like them too, so less is asked of the evidence.
ROUND_LIMIT = 10.8
EXTRA_BELOW_ZERO = 0.7  # on the limit, where the stretch is all of the scale below 0
YEARS_LIMIT = 12.5
HONEST_RATE = (0.01, 1)
FORCED_SHARE = 0.9
# For someone who steers only some people onto round values, or only some answers.
SOME_PEOPLE_FORCED_SHARE = 0.45
SOME_PEOPLE_LIMIT = 8.7
SOME_ANSWERS_LIMIT = 10
# Where few people answer, there are fewer chances of a false alert. So the limit falls with the logarithm of the
# share of people who answer there, down to a least share.
LIMIT_PER_LOG_SHARE = 3
LEAST_SHARE = 0.25
# One answer hits a target by chance more often than several do. So people with one, with two, and with this many
# answers or more in the stretch each have their own honest rate.
MOST_ANSWERS_TOLD_APART = 3


class _Answers:
    """How often each interview gave each value."""

    def __init__(self, measures: Measures) -> None:
        in_steps = (measures.main["value"].to_numpy() * STEPS).round().clip(LOWEST_STEP, STEPS)
        self.steps, columns = np.unique(in_steps, return_inverse=True)  # those that anyone gave
        rows = measures.interviews.index.get_indexer(measures.main.index)
        self._counts = np.zeros((len(measures.interviews), len(self.steps)))
        np.add.at(self._counts, (rows, columns), 1)

    def count(self, is_wanted: np.ndarray) -> np.ndarray:
        """For each interview, its answers on those of `steps` that are marked."""
        return self._counts @ is_wanted


class Heaping(Alarm):
    column = "heaping"
    title = "Heaped answers"
    advice = (
        "Listen in for a suggested answer, or for offers that are skipped. Check how lead time is explained."
    )
    is_about_values = True

    def tracks(self, measures: Measures) -> Iterator[Track]:
        answers = _Answers(measures)
        for target in answers.steps:
            yield from _on_one_value(answers, target)
        yield from _on_whole_years(answers, in_years=measures.is_all_ten_years)
        yield from _on_any_round_value(answers)


def _on_one_value(answers: _Answers, target: float) -> Iterator[Track]:
    steps = answers.steps
    value = number(target / STEPS, 2).rstrip("0").rstrip(".")
    limit_by_roundness = ROUND_LIMIT if target % ROUND == 0 else LIMIT
    stretches = [
        (f"within 0.1 of {value}", abs(steps - target) <= CLOSE, LIMIT),
        (f"within 0.25 of {value}", abs(steps - target) <= NEAR, limit_by_roundness),
        (f"at {value} or below", steps <= target, LIMIT),
        (f"at {value} or above", steps >= target, LIMIT),
    ]
    if target < 0:
        stretches.append(("below 0", steps < 0, limit_by_roundness + EXTRA_BELOW_ZERO))

    hits = answers.count(steps == target)
    for where, is_in_stretch, limit in stretches:
        has_other_values = is_in_stretch.sum() > 1
        if has_other_values:
            yield _hit_every_time(hits, answers.count(is_in_stretch), where, f"exactly {value}", limit)


def _on_whole_years(answers: _Answers, in_years: bool) -> Iterator[Track]:
    """For someone who never offers the finer steps."""
    is_inner = abs(answers.steps) < STEPS - 1  # the last step at either end is always a half year
    inner = answers.count(is_inner)
    for steps_apart, years in ((2, "a whole year"), (4, "an even number of years")):
        what = years if in_years else f"a multiple of {steps_apart / STEPS}"
        hits = answers.count(is_inner & (answers.steps % steps_apart == 0))
        yield _hit_every_time(hits, inner, "inside the scale", what, YEARS_LIMIT)


def _on_any_round_value(answers: _Answers) -> Iterator[Track]:
    """The first track catches someone who steers only some people, and the second only some answers."""
    is_central = abs(answers.steps) <= CENTRAL
    some_people = _hit_every_time(
        hits=answers.count(is_central & (answers.steps % ROUND == 0)),
        in_stretch=answers.count(is_central),
        where="from −0.75 to 0.75",
        what="0.5, 0 or −0.5",
        limit=SOME_PEOPLE_LIMIT,
        forced_share=SOME_PEOPLE_FORCED_SHARE,
    )
    yield some_people
    yield Leaning(
        finding="Answers gather at round values",
        measure=some_people.measure,
        label=some_people.label,
        show=percent,
        direction=1,
        limit=SOME_ANSWERS_LIMIT,
    )


def _hit_every_time(
    hits: np.ndarray,
    in_stretch: np.ndarray,
    where: str,
    what: str,
    limit: float,
    forced_share: float = FORCED_SHARE,
) -> Recurring:
    """`hits` and `in_stretch` count each interview's answers. Someone with none in the stretch is not assessed."""
    answered_there = in_stretch > 0
    share_hit = hits / np.where(answered_there, in_stretch, np.nan)
    share_of_people = max(LEAST_SHARE, float(np.mean(answered_there)))
    return Recurring(
        finding=f"with an answer {where} gave {what} every time",
        measure=share_hit,
        label=f"Share of answers {where} that are {what}",
        show=percent,
        holds=np.where(answered_there, hits == in_stretch, np.nan),
        strata=np.minimum(in_stretch, MOST_ANSWERS_TOLD_APART).astype(int),
        honest_rate=HONEST_RATE,
        forced_share=forced_share,
        limit=limit + LIMIT_PER_LOG_SHARE * np.log(share_of_people),
        out_of="respondent",
    )
