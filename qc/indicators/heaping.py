"""Answers that pile up on one value, anywhere on the scale."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from groundwork.phrases import number, percent
from qc.indicators.base import Alarm
from qc.indicators.measures import Measures
from qc.indicators.tracks import Leaning, Recurring, Track

STEPS = 20  # in a unit of value


class Heaping(Alarm):
    """Steering empties the values around its target. So of the people who answered there, how many hit it each time?"""

    column = "heaping"
    title = "Heaped answers"
    advice = (
        "Listen in for a suggested answer, or for offers that are skipped. Check how lead time is explained."
    )
    is_about_values = True
    # Round values are the likeliest targets, and honest people like them too, so less is asked of the evidence.
    ROUND_LIMIT, OTHER_LIMIT = 10.8, 14.5

    def tracks(self, of: Measures) -> Iterator[Track]:
        steps, place = np.unique(
            (of.main["value"].to_numpy() * STEPS).round().clip(-40, STEPS), return_inverse=True
        )
        counts = np.zeros((len(of.interviews), len(steps)))
        np.add.at(counts, (of.interviews.index.get_indexer(of.main.index), place), 1)
        for step in steps:
            value, is_it = _written(step), steps == step
            lenient = self.OTHER_LIMIT if step % 10 else self.ROUND_LIMIT
            for where, is_near, limit in (
                (f"within 0.1 of {value}", abs(steps - step) <= 2, self.OTHER_LIMIT),
                (f"within 0.25 of {value}", abs(steps - step) <= 5, lenient),
                (f"at {value} or below", steps <= step, self.OTHER_LIMIT),
                (f"at {value} or above", steps >= step, self.OTHER_LIMIT),
                ("below 0", (steps < 0) & (step < 0), lenient + 0.7),
            ):
                if is_near.sum() > 1:
                    yield _all_on(counts @ is_it, counts @ is_near, where, f"exactly {value}", limit)

        is_inner = abs(steps) < STEPS - 1  # the last step at either end is always a half year
        for unit, name in ((2, "a whole year"), (4, "an even number of years")):
            on_it = counts @ (is_inner & (steps % unit == 0))
            yield _all_on(on_it, counts @ is_inner, "inside the scale", name, limit=12.5)

        # These two catch someone who steers only some people, or only some answers.
        is_central = abs(steps) <= 15
        on_it, central = counts @ (is_central & (steps % 10 == 0)), counts @ is_central
        sometimes = _all_on(on_it, central, "from −0.75 to 0.75", "0.5, 0 or −0.5", limit=8.7)
        yield replace(sometimes, forced_share=0.45)
        yield Leaning(
            finding="Answers gather at round values",
            measure=sometimes.measure,
            label=sometimes.label,
            show=percent,
            direction=1,
            limit=10,
        )


def _written(step: float) -> str:
    return number(step / STEPS, 2).rstrip("0").rstrip(".")


def _all_on(on_it: np.ndarray, near: np.ndarray, where: str, what: str, limit: float) -> Recurring:
    share = on_it / np.where(near > 0, near, np.nan)
    return Recurring(
        finding=f"with an answer {where} gave {what} every time",
        measure=share,
        label=f"Share of answers {where} that are {what}",
        show=percent,
        holds=np.floor(share),
        strata=np.minimum(near, 3).astype(int),
        honest_rate=(0.01, 1),
        forced_share=0.9,
        # Where few people answer, there are fewer chances of a false alert.
        limit=limit + 3 * np.log(max(0.25, float(np.mean(near > 0)))),
        out_of="respondent",
    )
