"""Each way of writing a file gives the clean file's result, or a message."""

import pandas as pd
import pytest

import evenpoint
from groundwork.errors import InputError
from tests.support.labelled import encoded, labelled_file

CODES = ["mo", "sc", "ua", "pd", "ad"]
V, OF_12345 = "spain-2018", 0.3077885
GERMAN = ["Keine", "Leichte", "Mäßige", "Große", "Extreme"]


def one_row(levels, headings=CODES, **more):
    return pd.DataFrame([dict(zip(headings, levels, strict=True)) | more])


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (
            one_row(
                "12345",
                ["EQ-5D-5L Mobility", "Self care", "USUAL_ACTIVITIES", "Pain / discomfort", "eq5d_ad"],
            ),
            {},
        ),
        (one_row("12345", ["MO5L", "SC5L", "UA5L", "PD5L", "AD5L"]), {}),
        (one_row("12345", pain=7), {}),
        (one_row("54321", "edcba"), {"columns": dict(zip(CODES, "abcde", strict=True))}),
        (one_row(["I have no problems", "slight", "Moderately hard", "SEVERE", "I am unable to"]), {}),
        (one_row(["1. keine", "Level 2", "3 = Moderate", "(4) Severe", 5.0]), {}),
        (one_row([f"Ich habe {word} Probleme" for word in GERMAN]), {"level_names": GERMAN}),
        (one_row("01234"), {"level_names": range(5)}),
        (one_row("54321"), {"level_names": "5,4,3,2,1"}),
        (one_row("12345", state="Ohio"), {}),
        (one_row("12345", state=None), {}),
        (one_row(["1", "", "3", "4", "5"], state=12345), {}),
        (pd.DataFrame({"Health state": ["1-2-3-4-5"]}), {}),
        (pd.Series([12345]), {}),
        (["12345"], {}),
        (one_row("12345", "abcde"), {"columns": list("abcde")}),
    ],
    ids=range(16),
)
def test_ways_to_write_12345(table, options):
    assert evenpoint.score(table, V, **options).tolist() == [OF_12345]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (one_row("12345", state=12344), "row 0, column state: '12344' contradicts the levels"),
        (one_row("12345", state=12346), "'12346' is not a state"),
        (one_row("02345"), "column mo: '0' is not a level from 1 to 5. If levels count from 0"),
        (one_row(["Some problems", *"2345"]), "looks like an answer with 3 levels"),
        (one_row(["Very severe", *"2345"]), "is not a level"),
        (one_row(["Not severe", *"2345"]), "is not a level"),
        (one_row(["Slight or moderate", *"2345"]), "is not a level"),
        (one_row(["1 - Severe", *"2345"]), "the number of one level and the words of level 4"),
        (one_row([2.5, *"2345"]), "is not a level"),
        *((one_row([cell, *"2345"]), "is not a level") for cell in (-99, -1, "2-3", "2 or 3", "1/2", "<3")),
        (
            one_row("12345", ["mobility", "selfcare", "activity", "pain", "anxiety"], PD=1),
            "pd could be PD or pain",
        ),
        (one_row(["dead", *"2345"]), "has both levels and dead"),
        (
            one_row("123445", [*CODES[:3], "Pain", "Pain/discomfort", "ad"]),
            "pd could be Pain or Pain/discomfort",
        ),
    ],
    ids=range(18),
)
def test_what_is_not_safe_to_guess(table, message):
    with pytest.raises(InputError, match=message):
        evenpoint.score(table, V)


def test_no_answer_is_no_level_and_dead_is_0():
    table = pd.concat([one_row([first, *"2345"]) for first in ("Not applicable", "No answer", 9, -99, None)])
    assert evenpoint.score(table, V, missing=-99).isna().all()
    assert evenpoint.score(pd.Series(["Dead", "11111"]), V).tolist() == [0, 1]


@pytest.mark.parametrize("suffix", ["dta", "sav"])
def test_labelled_levels(tmp_path, suffix):
    def scores(codes, labels, **options):
        path = labelled_file(
            tmp_path / f"a.{suffix}", dict.fromkeys(CODES, codes), dict.fromkeys(CODES, labels)
        )
        return evenpoint.score(path, V, **options).round(3).tolist()

    right, english = [1, 0.663, 0.57, -0.065, -0.416], ["None", "Slight", "Moderate", "Severe", "Extreme"]
    assert scores(*encoded(english)) == scores(list(range(5)), dict(enumerate(english))) == right
    assert scores([1, 2, 3, 4, 5], dict(enumerate(GERMAN[:4], 1)) | {5: "Äußerste", 7: "Refused"}) == right
    assert scores(*encoded(GERMAN), level_names=GERMAN) == right
    with pytest.raises(InputError, match="Name the levels"):
        scores(*encoded(GERMAN))
    with pytest.raises(InputError, match="numbered alphabetically"):
        scores(*encoded(["Ninguno", "Leve", "Medio", "Grave", "Incapaz"]))


def test_answers_that_look_like_something_else(tmp_path):
    labels = {code: {1: "No problems", 2: "Some problems", 3: "A lot of problems"} for code in CODES}
    with pytest.warns(UserWarning, match="labels only three levels"):
        evenpoint.score(labelled_file(tmp_path / "a.sav", {code: [3] for code in CODES}, labels), V)
    with pytest.warns(UserWarning, match="no answer is above level 3"):
        evenpoint.score(pd.Series([11111, 12111, 21321, 11122, 33333] * 4), V)
    with pytest.warns(UserWarning, match="many answers are the worst state"):
        evenpoint.score(pd.Series([55555, 55555, 54555, 45545] * 5), V)


PEOPLE = pd.DataFrame({"age": [30, 40, 99], "sex": ["F", "female", "M"], "value": [0.9, 0.7, -0.5]})


@pytest.mark.parametrize(
    ("column", "code"),
    [("value", 999), ("value", -99), ("value", 9), ("value", 1.5), ("age", 999), ("weight", 999)],
)
def test_a_number_that_cannot_be_is_refused_until_it_is_declared(analyse, column, code):
    table = pd.concat([PEOPLE, PEOPLE[:1].assign(**{column: code})]).fillna({"weight": 1})
    with pytest.raises(InputError, match=f"row 5, column {column}.*declare it"):
        analyse("norms", table)
    if column != "weight":
        norms = analyse("norms", table, missing=[f"{column}={code}"])["norms"].set_index(["sex", "age"])
        assert norms.at[("female", "25 to 34"), "people"] == 1


def test_a_score_out_of_100_is_no_missing_code(analyse):
    table = PEOPLE.assign(value=[99, 60, 77])
    assert analyse("norms", table)["norms"]["mean"][0] == pytest.approx(236 / 3)
    with pytest.raises(InputError, match="'999' looks like a code, as the rest run from 60 to 70"):
        analyse("norms", table.assign(value=[999, 60, 70]))
    assert (
        analyse("norms", table.assign(value=[999, 60, 70]), ranges=["value=0:1000"])["norms"]["people"][0]
        == 3
    )


def test_all_that_is_ignored_is_said(analyse):
    options = {"missing": ["-7"], "level_names": GERMAN, "ranges": ["height=1:2"], "sheet": "A"}
    said = analyse("norms", PEOPLE.assign(Height=1), V, **options)["said"]
    for part in (
        "spain-2018 was not used",
        "missing code -7",
        "names of the levels",
        "range height",
        "sheet 'A'",
    ):
        assert part in said
    assert "Columns that were not used: Height." in said
    assert "value were not used" in analyse("norms", PEOPLE.assign(state=11111), V)["said"]
    with pytest.raises(InputError, match="reads no column as 'arm'"):
        analyse("norms", PEOPLE, columns=["arm=sex"])


def test_labelled_sexes_and_groups(analyse, tmp_path):
    columns = {"age": [30] * 4, "gender": [1, 2, 1, 2], "value": [0.5, 0.8, 0.6, 0.9]}
    path = labelled_file(tmp_path / "a.sav", columns, {"gender": {1: "Male", 2: "Female"}})
    assert set(analyse("norms", path)["norms"]["sex"]) == {"All", "female", "male"}
    assert analyse("known_groups", path, group="gender")["groups"]["group"].tolist() == ["Female", "Male"]
