from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fieldwork.protocol.paths import read_path
from qc.figures.review import Review
from qc.indicators.value_alert import value_tests
from tests.support import factories


@pytest.mark.slow
def test_norway_from_the_commands_gives_the_expected_tables(db, reference, tmp_path):
    folder = reference / "norway"
    factories.command("import_study", "norway", folder / "Norway.csv", "--map", folder / "norway.toml")
    factories.command("qc_report", "norway", "--out", tmp_path)
    expected, found = (
        pd.read_csv(folder / "expected/by-interviewer.csv"),
        pd.read_csv(tmp_path / "qc-interviewers.csv"),
    )
    pd.testing.assert_frame_equal(found[expected.columns], expected, check_exact=True)
    assert set(found["standing"]) == {"not_assessed"}
    assert (
        pd.read_csv(tmp_path / "qc-interviews.csv")[["no_lead_time", "short_example", "short_ctto"]]
        .isna()
        .all(axis=None)
    )
    first_page = factories.pdf_pages((tmp_path / "qc-report.pdf").read_bytes())[0]
    assert first_page.count("Not assessed: the data lacks") == 3
    assert "single test of the whole data for 1, 6, 15, 21, 22, 27, 29." in first_page


def test_norways_whole_study_counts(norway, reference):
    review = Review(norway)
    expected = pd.read_csv(reference / "norway/expected/by-level-sum.csv")
    pd.testing.assert_frame_equal(review.by_level_sum[expected.columns].round(5), expected)
    counts = {
        "interviews": 1237,
        "responses": 11220,
        "zero": 407,
        "negative": 2022,
        "at_minus_one": 1026,
        "at_one": 1693,
    }
    counts |= {"dominance_pairs": 21319, "inconsistent_pairs": 316, "tied_pairs": 2039, "inconsistent": 205}
    counts |= {"worst_not_lowest": 46, "severe_inconsistency": 15, "non_traders": 9}
    assert {name: review.overall[name] for name in counts} == counts
    assert (round(review.overall["mean"], 4), round(review.overall["sd"], 4)) == (0.3575, 0.6208)
    assert (len(review.names), len(norway.dce), review.not_assessed["severe_inconsistency"]) == (
        29,
        8533,
        100,
    )
    without_choices = norway.ctto["interview"][~norway.ctto["interview"].isin(norway.dce["interview"])]
    assert (len(without_choices), without_choices.nunique()) == (160, 18)
    patterns = {
        "all_left": 11,
        "all_right": 3,
        "alternating_from_left": 13,
        "alternating_from_right": 13,
        "": 1197,
    }
    assert Counter(review.interviews["dce_pattern"]) == patterns
    assert [review.overall[name] for name in patterns if name] == [11, 3, 13, 13]
    assert round(review.kruskal_wallis[0], 3) == 251.011


def test_the_published_block_has_25_dominance_pairs():
    states = "12111 11122 42321 13224 35311 34232 52335 24445 43555 55555"
    assert (
        len(
            Review(
                factories.dataset(ctto=[{"interview": 1, "state": s, "value": 0} for s in states.split()])
            ).pairs
        )
        == 25
    )


def test_the_rank_test_and_its_correction_agree_with_scipy():
    rng = np.random.default_rng(1)
    group = rng.integers(8, size=300)
    scores = np.round(rng.normal(size=300) + (group == 2) + 0.5 * (group == 5), 1)
    tests = value_tests(pd.Series(scores), pd.Series(group))
    expected = [
        stats.mannwhitneyu(scores[group == g], scores[group != g], method="asymptotic").pvalue
        for g in range(8)
    ]
    assert tests["value_p"].tolist() == pytest.approx(expected)
    assert tests["value_alert"].tolist() == (stats.false_discovery_control(expected) <= 0.05).tolist()
    assert tests["value_alert"][2]


@pytest.mark.parametrize(("people", "is_alerted"), [(4, False), (5, True)])
def test_the_rank_test_needs_five_people(people, is_alerted):
    interviewers = pd.Series(["low"] * people + ["usual"] * 50)
    tests = value_tests(pd.Series(np.arange(len(interviewers))), interviewers)
    assert tests["value_alert"]["low"] == is_alerted


@pytest.mark.parametrize(
    ("path", "reading"),
    [
        ("1 0 0.5 0.6", ("satisficing", 0.5, 1)),
        ("1 0 0.5 0.6 0.7", ("satisficing", 0.6, 1)),
        ("1 0 0.5 0.4 0.3", ("satisficing", 0, 0.4)),
        ("1 0 0.5 0.6 0.7 0.65 0.6 0.65 0.7", ("circling", 0.6, 0.7)),
        ("1 0 0.5 0.6 0.7 0.8 0.9 0.85 0.8 0.7 0.6 0.5 0.4 0.3 0.35 0.4 0.5", ("wandering", 0.3, 0.9)),
        ("1 1", ("straight_lining", 0.995, 1)),
        ("1 0", ("straight_lining", -0.05, 0.05)),
        ("1 0 0L", ("straight_lining", -0.05, 0.05)),
        ("1 0 0.5", ("satisficing", 0.45, 1)),
        ("1 0 0L -0.5", ("satisficing", -1, -0.45)),
        ("1 0 0L 0.05", ("straight_lining", 0, 1)),
        ("1 0 0L -0.5 -0.6 -0.7 -0.8 -0.9 -0.95 -1 -1", ("straight_lining", -1, -0.95)),
        ("1 0 0L -0.5 -0.4 -0.3 -0.2 -0.1 -0.05 0 -0.5 -0.4", ("wandering", -0.4, 0)),
        ("1 0 0L -0.5 -0.4 -0.3 -0.2 -0.1 -0.05 0 -0.5", ("wandering", -0.5, 0)),
        ("", None),
    ],
)
def test_paths_give_their_class_and_interval(path, reading):
    assert read_path(path) == reading


def test_sequence_effects_of_a_worked_case():
    direct, turned = "1 0 0.5", "1 0 0.5 0.6 0.55"
    tasks = [
        ("a", 6, "22222", 0.55, turned, 10),
        ("a", 7, "33333", 0.5, direct, 4),
        ("b", 1, "33333", 0.5, direct, 30),
    ]
    tasks += [("b", 2, "22222", 0.5, direct, 6), ("c", 1, "22222", 0.5, direct, 20)]
    names = ("interview", "position", "state", "value", "path", "seconds")
    table = Review(
        factories.dataset(ctto=[dict(zip(names, task, strict=True)) for task in tasks])
    ).ctto_sequence
    assert table["median_seconds"].tolist() == [20, 5]
    assert table["changed_risk"].tolist() == pytest.approx([(1 / 3) / (1 / 5), 0])
    assert table["modal_risk"].tolist() == pytest.approx([(2 / 3) / (4 / 5), 1 / (4 / 5)])
    assert table["half_year_share"].tolist() == pytest.approx([1 / 3, 0])
