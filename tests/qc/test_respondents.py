import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from analysis.cleaning import clean
from analysis.modelling.in_qc import effect_of_rules
from analysis.modelling.rule_effects import rule_effects
from fieldwork.protocol.states import all_states
from qc.figures.review import Review
from tests.support import factories
from tests.support.choices import choices_of

CHOICES = [
    *choices_of("careful"),
    *choices_of("quick", seconds=5),
    *choices_of("quick_and_wrong", "LRRRRLRLL", seconds=5),
    *choices_of("always_right", "RRRRRRRRR"),
    *choices_of("untimed", "LRLRL", seconds=None, roles="mmmmm"),
    *choices_of("brief", "LL", seconds=100, roles="mm"),
]


def test_the_file_has_each_persons_verdicts_and_says_what_was_not_assessed(study, manager, tmp_path):
    factories.imported(study, manager, dce=CHOICES)
    factories.command("qc_report", "one", "--out", tmp_path, "--tables-only")
    written = pd.read_csv(tmp_path / "qc-respondents.csv", dtype=str, keep_default_na=False)
    assert written[
        ["interview", "seconds", "speeder", "failed_dominance", "dce_pattern"]
    ].values.tolist() == [
        ["careful", "160", "0", "0", ""],
        ["quick", "40", "1", "0", ""],
        ["quick_and_wrong", "40", "1", "1", ""],
        ["always_right", "160", "0", "1", "all_right"],
        ["untimed", "", "", "", "alternating_from_left"],
        ["brief", "200", "0", "", ""],
    ]


def test_what_each_rule_would_remove_is_what_cleaning_removes():
    protocol = factories.protocol(cleaning={"rules": ["speeder", "failed_dominance"]})
    people = [{"interview": name} for name in dict.fromkeys(row["interview"] for row in CHOICES)]
    people += [
        {"interview": "excluded", "excluded_reason": "A robot"},
        {"interview": "left", "status": "abandoned"},
    ]
    others = choices_of("excluded", seconds=1) + choices_of("left", seconds=1)
    data = factories.dataset(protocol, interviews=people, dce=CHOICES + others)
    removals = Review(data).removals.set_index("rule")
    assert removals[["in_use", "assessed", "removed"]].values.tolist() == [
        [True, 5, 2],
        [True, 4, 2],
        [False, 5, 1],
        [False, 5, 1],
        [True, 5, 3],
        [False, 6, 4],
    ]
    assert removals["only_this"].dropna().tolist() == [1, 0, 0, 1]
    assert removals.loc["studys_rules", "left"] == clean(data).cleaned().dce["interview"].nunique()


def test_figures_on_choices_count_only_the_main_ones():
    review = Review(factories.dataset(dce=choices_of("a", seconds=[99, 99, 4, 4, 99, 4, 4, 4, 99])))
    assert review.overall["choice_seconds_mean"] == 4
    assert review.dce_sequence["responses"].sum() == 5


def test_imported_choices_with_no_interviewer_get_a_dashboard_about_their_respondents(
    study, manager, signed_in
):
    factories.imported(study, manager, dce=CHOICES)
    client = signed_in(manager)
    page = client.get("/studies/one/").text
    assert "Would remove" in page
    assert "How the values would move" in page
    assert "Whom to call" not in page
    for show, codes in (("speeder", {"quick", "quick_and_wrong"}), ("alternating_choices", {"untimed"})):
        rows = client.get(f"/studies/one/interviews/?show={show}").context["rows"]
        assert {row.interview.code for row in rows} == codes
    wrong = study.interviews.get(code="quick_and_wrong")
    assert client.get(f"/studies/one/interviews/{wrong.id}/").text.count(">Wrong<") == 2


def test_a_face_to_face_study_is_shown_none_of_this(study, manager, interviewer, signed_in, tmp_path):
    interview = factories.conducted(study, interviewer)
    for address in ("", "indicators/", "interviews/", f"interviews/{interview.id}/"):
        page = signed_in(manager).get(f"/studies/one/{address}").text
        assert "ivy" in page
        assert "speeder" not in page.lower()
    factories.command("qc_report", "one", "--out", tmp_path, "--tables-only")
    assert pd.read_csv(tmp_path / "qc-respondents.csv")["interview"].tolist() == [interview.code]


def dummies_of(levels):
    return np.column_stack([levels[:, place] == level for place in range(5) for level in range(2, 6)]) * 1.0


def levels_of(states):
    return np.array([[int(digit) for digit in str(state)] for state in states])


@pytest.mark.parametrize("has_ctto", [True, False])
def test_the_movement_of_norways_values_agrees_with_statsmodels(norway, reference, has_ctto):
    rows = pd.read_csv(reference / "norway/Norway.csv")
    choices = rows[rows["method"] == "DCE"].sort_values(["id", "ORDER"])
    sides = choices.groupby("id")["value"].agg(lambda values: "".join(str(int(value)) for value in values))
    patterned = sides.index[sides.isin(["1111111", "0000000", "1010101", "0101010"])]
    means = rows[rows["method"] == "TTO"].groupby("state_B")["value"].mean()
    if not has_ctto:
        means = pd.Series({55555: 1.0})

    def values_from(some):
        design = dummies_of(levels_of(some["state_B"].astype(int))) - dummies_of(
            levels_of(some["state_A"].astype(int))
        )
        latent = sm.Logit(some["value"].to_numpy(), design).fit(disp=0).params
        (slope,) = (
            sm.OLS(means.to_numpy(), dummies_of(levels_of(means.index.astype(int))) @ latent).fit().params
        )
        return 1 - slope * dummies_of(all_states(norway.protocol.instrument)) @ latent

    shift = values_from(choices[~choices["id"].isin(patterned)]) - values_from(choices)
    tables = {"interviews": norway.interviews.assign(interviewer="")}
    if not has_ctto:
        tables["ctto"] = norway.ctto[:0]
    found = effect_of_rules(Review(norway.with_tables(tables))).tables["rule_effects"].set_index("rule")
    assert found["removed"].to_dict() == {"one_sided_choices": 14, "alternating_choices": 26, "all_rules": 40}
    assert found.loc[
        "all_rules", ["mean_shift", "largest_shift", "worst_state_shift"]
    ].tolist() == pytest.approx([np.abs(shift).mean(), np.abs(shift).max(), shift[-1]], abs=1e-5)


def test_the_change_by_chance_is_that_of_really_removing_people_at_random(norway):
    people = norway.dce["interview"].unique().tolist()
    rng = np.random.default_rng(1)
    removed = {str(trial): pd.Index(rng.choice(people, 280, replace=False)) for trial in range(40)}
    shifts = rule_effects(norway, removed).shifts
    assert shifts["by_chance"][0] == pytest.approx(shifts["mean_shift"].mean(), rel=0.12)
