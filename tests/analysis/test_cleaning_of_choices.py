import pytest

from analysis.cleaning import clean
from analysis.exports.model_table import model_table
from analysis.outcomes.threshold.comparisons import comparisons
from evenpoint import value_set
from tests.support import factories
from tests.support.choices import choices_of

RULES = ["speeder", "failed_dominance", "one_sided_choices", "alternating_choices"]


def broken_by(rows, **content):
    data = factories.dataset(factories.protocol(**content), dce=rows)
    return [rule for rule in RULES if clean(data, [rule]).cleaned().dce.empty]


@pytest.mark.parametrize(
    ("seconds", "rules"),
    [
        ([0, 18.75, 18.75, 18.75, 18.75, 18.75, 18.75, 18.75, 18.75], []),  # exactly 150, with the checks
        ([900, 18.749, 18.75, 18.75, 18.75, 18.75, 18.75, 18.75, 18.75], ["speeder"]),
        ([1, 1, 1, 1, 1, None, 1, 1, 1], []),
    ],
)
def test_a_speeder_is_under_the_limit_over_all_but_the_practice(seconds, rules):
    assert broken_by(choices_of("a", seconds=seconds)) == rules


@pytest.mark.parametrize(
    ("sides", "rules"),
    [
        ("RRRRLLRLL", []),  # a wrong practice, and one wrong check
        ("LRRRRLRLL", ["failed_dominance"]),
        ("RLLLLLLLL", ["one_sided_choices"]),
        ("LLRRLRRRL", []),  # only the main choices keep to one side
        ("RRLRLRLRL", ["alternating_choices"]),
        ("LLLRLLRLL", []),  # only the main choices alternate
    ],
)
def test_checks_and_patterns_are_read_as_the_choices_were_shown(sides, rules):
    assert broken_by(choices_of("a", sides)) == rules


def test_each_person_is_judged_by_the_limits_of_their_arm():
    lenient = {"name": "lenient", "qc": {"speeder_seconds": 60, "dominance_fails_at": 3}}
    data = factories.dataset(
        factories.protocol(arms=[{"name": "usual"}, lenient]),
        interviews=[{"interview": arm, "arm": arm} for arm in ("usual", "lenient")],
        dce=choices_of("usual", "LRRRRLRLL", 10) + choices_of("lenient", "LRRRRLRLL", 10),
    )
    for rule in RULES[:2]:
        assert clean(data, [rule]).cleaned().dce["interview"].tolist() == ["lenient"] * 5


def test_the_flow_counts_main_choices_and_each_person_once():
    rows = choices_of("kept") + choices_of("both", "LRRRRLRLL", 1) + choices_of("wrong", "LRRRRLRLL")
    flow = clean(factories.dataset(dce=rows), RULES[:2]).flow.set_index("step")
    counts = flow.loc[["started", *RULES[:2]], ["dce_removed", "dce_left", "dce_people_left"]]
    assert counts.to_numpy().tolist() == [[0, 15, 3], [5, 10, 2], [5, 5, 1]]


def test_cleaning_again_takes_nobody_for_a_speeder_for_want_of_the_checks():
    protocol = factories.protocol(cleaning={"rules": ["all_zero", "speeder"]})
    cleaned = clean(factories.dataset(protocol, dce=choices_of("a"))).cleaned()
    assert cleaned.dce["seconds"].sum() < 150
    assert len(clean(cleaned).cleaned().dce) == 5
    assert cleaned.protocol.cleaning.rules == ("all_zero",)


def test_even_from_raw_data_only_main_choices_are_stacked_or_compared():
    data = factories.dataset(dce=choices_of("a"))
    assert model_table(data).frame["left"].tolist() == ["21345"] * 5
    assert len(comparisons(data, value_set("norway-2024"))["dce"].outcome) == 5
