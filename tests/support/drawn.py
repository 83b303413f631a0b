"""Studies drawn from a model's own likelihood, so that the true coefficients are known."""

from functools import cache

import numpy as np
import pandas as pd

import evenpoint
from analysis.estimation.tables import intervals
from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.incoming import bare_interviews
from fieldwork.dataset.schema import CTTO, DCE, RANKING
from fieldwork.protocol.files import example
from fieldwork.protocol.states import all_states, as_levels, dummies, places_of
from fieldwork.simulation.respondent import true_decrements

STANDARD = example("standard")
THETA = 0.15


def truth(protocol=STANDARD):
    return np.concatenate([own[1:] for own in true_decrements(protocol.instrument)])


def coded(states, protocol=STANDARD):
    return dummies(as_levels(states, protocol.instrument), protocol.instrument)


@cache
def _blank(schema):
    return typed_frame(schema, [["" if c.kind in ("text", "code", "word") else None for c in schema.columns]])


def _frame(schema, **columns):
    frame = _blank(schema).take(np.zeros(len(columns["interview"]), int)).reset_index(drop=True)
    return frame.assign(
        **{name: pd.Series(given, frame.index).astype(frame[name].dtype) for name, given in columns.items()}
    )


def drawn_study(
    people, seed, protocol=STANDARD, *, mean=None, sd=0.3, person_sd=0.0, theta=THETA, dead=None, floor=-1
):
    """`mean` and `sd` may be functions of the states. With `dead`, choices are rankings that include it."""
    rng, ids = np.random.default_rng(seed), np.arange(people)
    mean = mean or (lambda states: coded(states, protocol) @ truth(protocol))
    state_blocks, pair_blocks = np.array(protocol.design.ctto_blocks), np.array(protocol.design.dce_blocks)
    states, pairs = (
        state_blocks[ids % len(state_blocks)].ravel(),
        pair_blocks[ids % len(pair_blocks)].reshape(-1, 2),
    )
    of_task, of_pair = ids.repeat(state_blocks.shape[1]), ids.repeat(pair_blocks.shape[1])
    noise = (sd(states) if callable(sd) else sd) * rng.normal(size=len(states)) + person_sd * rng.normal(
        size=people
    )[of_task]
    value = np.maximum(1 - mean(states) - noise, floor)
    ctto = _frame(
        CTTO, interview=of_task, role="main", block=of_task % len(state_blocks), state=states, value=value
    )
    scale = theta(pairs) if callable(theta) else theta
    left, right = (-mean(pairs[:, side]) / scale + rng.gumbel(size=len(pairs)) for side in (0, 1))
    answers = {"choice": np.where(left > right, "left", "right")}
    if dead:
        death = -dead / scale + rng.gumbel(size=len(pairs))
        answers |= {"left_worse_than_dead": left < death, "right_worse_than_dead": right < death}
    dce = _frame(DCE, interview=of_pair, role="main", left=pairs[:, 0], right=pairs[:, 1], **answers)
    interviews = bare_interviews(pd.Series(ids, dtype="str")).assign(
        training=False, simulated=True, weight=rng.uniform(0.5, 2, people)
    )
    return Dataset(protocol, interviews, ctto, dce, typed_frame(RANKING, []))


def coverage_with_misfit(people, misfit_sd, seed, options):
    """Every state departs from the main effects, in both tasks. The shares that the plain and wider intervals cover."""
    instrument = STANDARD.instrument
    states = all_states(instrument)
    departures = np.random.default_rng([seed, 1]).normal(0, misfit_sd, len(states))
    losses = dummies(states, instrument) @ truth() + departures * (states > 1).any(axis=1)
    data = drawn_study(
        people,
        seed,
        mean=lambda own: losses[places_of(as_levels(own, instrument), instrument)],
        sd=0.35,
        person_sd=0.33,
    )
    fit = evenpoint.fit(data, raw=True, **options)
    table, true = intervals(fit, states[1:]), 1 - losses[1:]
    # An interval stops at 1, and a simulated state need not.
    return [
        ((table[f"low{kind}"] <= true) & (true.clip(max=1) <= table[f"high{kind}"])).mean()
        for kind in ("", "_with_misfit")
    ]


def with_coin_tossers(study, share, seed):
    """Each person has this chance that a coin makes all their choices."""
    rng = np.random.default_rng(seed)
    tosses_a_coin = rng.random(len(study.interviews)) < share
    tossed = rng.choice(["left", "right"], len(study.dce))
    choice = study.dce["choice"].mask(tosses_a_coin[study.person_of(study.dce)], tossed)
    return study.with_tables({"dce": study.dce.assign(choice=choice)})


def with_own_tastes(tastes, seed):
    """A study in which each person has their own row of decrements."""

    def mean(states):
        return (coded(states) * tastes.repeat(len(states) // len(tastes), axis=0)).sum(axis=1)

    return drawn_study(len(tastes), seed, mean=mean)
