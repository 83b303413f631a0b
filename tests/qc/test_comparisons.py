"""Progress, variation, rankings, arms and the strips."""

import subprocess
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from qc.figures.cycle import Batch
from qc.figures.review import Review, Scope
from qc.report.strips import SHORT, TALL, Mark, strip
from tests.support import factories


def review_of(people, **how):
    rows = [{"interview": number} | person for number, person in enumerate(people)]
    tasks = [{"interview": number, "state": "21111", "value": 1} for number in range(len(rows))]
    return Review(factories.dataset(factories.protocol(target=100), interviews=rows, ctto=tasks), **how)


@pytest.mark.parametrize(
    ("today", "per_week", "end"),
    [
        (date(2026, 3, 4), 3, date(2026, 10, 17)),  # under a week counts as one
        (date(2026, 4, 10), 6.75, date(2026, 6, 13)),
        (date(2026, 8, 1), 0, None),
    ],
)
def test_the_forecast_follows_the_last_four_weeks_of_usable_interviews(today, per_week, end):
    people = [{"started_utc": factories.MONDAY + timedelta(days=day)} for day in range(40)]
    people[30]["excluded_reason"] = "Interrupted"
    forecast = review_of(people, scope=Scope(until=today)).forecast
    assert (forecast.per_week, forecast.end) == (pytest.approx(per_week), end)


def test_high_variation_is_a_warning_whatever_the_pace():
    rng = np.random.default_rng(1)
    team = {"slow": (6000, 0.2), "brisk": (1000, 0.2), "usual": (2500, 0.2), "erratic": (2500, 0.6)}
    review = review_of(
        {"interviewer": name, "seconds": typical * rng.lognormal(0, sd)}
        for name, (typical, sd) in team.items()
        for _ in range(30)
    )
    assert {name: own for name, own in review.high_variation.items() if own} == {"erratic": ["seconds"]}
    assert review.alerts["erratic"] == []


@pytest.mark.parametrize(("colleagues", "each", "warned"), [(2, 10, ["seconds"]), (1, 10, []), (2, 9, [])])
def test_high_variation_needs_three_interviewers_with_ten_interviews_each(colleagues, each, warned):
    steady = [
        {"interviewer": f"steady-{who}", "seconds": 2500 + n}
        for who in range(colleagues)
        for n in range(each)
    ]
    erratic = [{"interviewer": "erratic", "seconds": 500 + 500 * n} for n in range(each)]
    assert review_of(steady + erratic).high_variation["erratic"] == warned


def test_inconsistencies_and_ties_in_a_ranking():
    ranks = {"21111": 2, "22111": 1, "11112": 3, "dead": 4, "33333": 5, "55555": 5}
    data = factories.dataset(
        ctto=[{"interview": "a", "state": "21111", "value": 1}],
        ranking=[{"interview": "a", "state": state, "rank": rank} for state, rank in ranks.items()],
    )
    found = Review(data).overall
    assert [
        found[f"ranking_{name}"] for name in ("pairs", "inconsistent_pairs", "tied_pairs", "inconsistent")
    ] == [8, 1, 1, 1]


@pytest.mark.slow
def test_the_tests_between_arms_agree_with_r(tmp_path):
    rng, arms = np.random.default_rng(1), np.repeat(["a", "b", "c"], 40)
    table = pd.DataFrame({"arm": arms, "mild": rng.normal(0.3 + 0.2 * (arms == "b"), 0.15).round(2)})
    table["worst"] = rng.normal(0, np.where(arms == "c", 0.3, 0.05)).round(2)
    table.to_csv(tmp_path / "arms.csv")
    script = """d <- read.csv("arms.csv"); cat(format(digits = 12, c(
        anova(lm(mild ~ arm, d))[1, 5], kruskal.test(worst ~ arm, d)$p.value,
        kruskal.test(round(mild + worst, 6) ~ arm, d)$p.value, chisq.test(d$worst > d$mild, d$arm)$p.value)))"""
    expected = subprocess.check_output(
        ["Rscript", "-e", script], cwd=tmp_path, stderr=subprocess.DEVNULL
    ).split()
    review = Review(
        factories.dataset(
            interviews={"interview": table.index, "arm": arms},
            ctto={
                "interview": [*table.index] * 2,
                "state": np.repeat(["21111", "55555"], 120),
                "value": [*table["mild"], *table["worst"]],
            },
        )
    )
    states, people = review.arm_tests_by_state, review.arm_tests.set_index("measure")["p"]
    assert states["test"].tolist() == ["ANOVA", "Kruskal-Wallis"]
    found = [*states["p"], people["Mean value, for the same states"], people["Any inconsistency"]]
    assert found == pytest.approx([float(p) for p in expected], rel=1e-6)
    assert states["p_bonferroni"][0] == 2 * states["p"][0]


@pytest.mark.slow
def test_modes_are_compared_as_r_does_without_those_not_recorded(tmp_path):
    rng, modes = np.random.default_rng(2), np.repeat(["", "in_person", "video"], 30)
    table = pd.DataFrame({"mode": modes, "seconds": rng.normal(260 - 70 * (modes == "video"), 50).round()})
    table.to_csv(tmp_path / "modes.csv")
    script = """d <- subset(read.csv("modes.csv"), mode != ""); cat(format(digits = 12, c(
        kruskal.test(seconds ~ mode, d)$p.value, chisq.test(d$seconds < 180, d$mode)$p.value)))"""
    expected = subprocess.check_output(["Rscript", "-e", script], cwd=tmp_path).split()
    example = {"role": "example", "state": "wheelchair", "value": 0, "lead_time_shown": 1}
    dataset = factories.dataset(
        interviews={
            "interview": table.index,
            "interview_mode": modes,
            "interviewer": np.repeat([*"abbbbc"], 15),
        },
        ctto=[
            {"interview": person} | task
            for person, seconds in table["seconds"].items()
            for task in (
                example | {"seconds": seconds},
                {"role": "main", "state": "21111", "value": 0.9, "seconds": 200},
                {"role": "main", "state": "55555", "value": 0, "seconds": 200},
            )
        ],
    )
    review = Review(dataset)
    found = review.mode_tests.set_index("measure")["p"][["Time on the examples", "Flagged"]]
    assert found.tolist() == pytest.approx([float(p) for p in expected], rel=1e-6)
    assert review.modes[["mode", "interviews", "interviewers"]].to_numpy().tolist() == [
        ["", 30, 2],
        ["in_person", 30, 1],
        ["video", 30, 2],
    ]
    assert Review(dataset.only(pd.Series(modes != "video"))).modes.empty


def test_a_strip_keeps_the_order_and_underlines_a_failed_batch():
    batches = [
        Batch(1, ["a", "b"], 1, is_full=True, fails=True),
        Batch(2, ["c"], 0, is_full=False, fails=False),
    ]
    drawn = strip(
        batches, {"a": Mark("passed", SHORT), "b": Mark("flagged", TALL), "c": Mark("excluded", SHORT)}
    )
    assert drawn.paths == {
        "passed": "M0 14h4v-6h-4z",
        "flagged": "M5 14h4v-13h-4z",
        "failed": "M0 16h5v2h-5zM5 16h5v2h-5z",
        "excluded": "M15 14h4v-6h-4z",
    }
    assert drawn.summary == "batch 1: 1 of 2 flagged, fails; batch 2: 0 of 1 flagged"
