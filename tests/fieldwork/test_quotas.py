import pytest

from fieldwork.models import Study
from fieldwork.sampling.population import read_population
from groundwork.errors import InputError
from groundwork.source import Source
from tests.support import factories
from tests.support.pages import OpenForm, csv_file

GRID = "/studies/one/protocol/quotas/"
POPULATION = """variable,category,share
sex*age,female*18-59,0.3335
sex*age,female*60+,0.1835
sex*age,male*18-59,0.353
sex*age,male*60+,0.13
region,Łódzkie,0.25
region,Warmińsko-mazurskie,0.75
"""


def quotas():
    return {quota.name: quota.target for quota in Study.objects.get(slug="one").protocol.quotas}


def load(client, text, **more):
    given = {"file": csv_file(text), "with_quotas": "on"} | more
    return client.post("/studies/one/protocol/population/", given, follow=True)


@pytest.mark.servers
def test_a_population_gives_quotas_that_add_up_and_the_question_that_they_need(manager, signed_in):
    client = signed_in(manager)
    assert "6 quotas. Interviews now begin by asking for region" in load(client, POPULATION).text
    found = quotas()
    assert sum(list(found.values())[:4]) == 1000
    assert (found["Men, aged 18-59"], found["Region: Łódzkie"]) == (353, 250)
    study = Study.objects.get()
    (region,) = study.protocol.questions
    assert (region.options, region.screening) == (("lodzkie", "warminsko_mazurskie"), True)
    assert list(study.population) == ["sex*age", "region"]
    load(client, POPULATION.replace("Łódzkie", "LODZKIE"))
    assert len(Study.objects.get().protocol.questions) == 1
    versions = study.versions.count()
    OpenForm(client, GRID).save()
    assert study.versions.count() == versions, "the grid holds them as they are"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("sex,female,.5\nsex,boys,.5", "is not an option of the question sex"),
        ("language,a,.5\nlanguage,b,.5", "Own questions, number 1, Name: "),
        ("a*b,x*y,.5\na*b,z*w,.5", "but not with a and b"),
        ("age,18-199,1", "Quotas, number 1, To age"),
    ],
)
def test_a_population_that_gives_no_quotas_changes_nothing(study, manager, signed_in, rows, message):
    assert message in load(signed_in(manager), f"variable,category,share\n{rows}").text
    study.refresh_from_db()
    assert (study.population, study.versions.count(), study.draft) == ({}, 1, "")


def test_the_grid_keeps_names_other_quotas_and_another_tabs_edit(db, signed_in):
    stored = [
        {"name": "Ladies", "target": 5, "sex": "female"},
        {"name": "Others", "target": 2, "sex": "other"},
    ]
    client = signed_in(factories.member(factories.study(quotas=stored), "mia", "manager"))
    one, other = OpenForm(client, GRID), OpenForm(client, GRID)
    assert "Give the ages of this row" in one.save(**{"new1/male": 7}).text
    one.save(**{"new1": "60 +", "new2": "18–59", "new2/": 9})
    other.save(**{"any/female": 6})
    assert quotas() == {"Ladies": 6, "Men, aged 60+": 7, "Aged 18-59": 9, "Others": 2}
    one, other = OpenForm(client, GRID), OpenForm(client, GRID)
    one.save(**{"60+/male": ""})
    assert "Men, aged 60+" not in quotas()
    assert "was removed elsewhere" in other.save(**{"60+/male": 8}).text


def test_a_population_table_as_people_save_it():
    text = "Census\n\nVariable;Category;Share\nAge group;18 – 34;25,0 %\n;;\nAGE;35 and over;75,0 %\n"
    assert read_population(Source("p.csv", text.encode("windows-1252"))) == {
        "age": {"18-34": 0.25, "35+": 0.75}
    }


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("age,18-34,0.5\nage,34+,0.5", "the ages 18-34 and 34\\+ overlap"),
        ("age,young,1", "row 2, column category: 'young' is not a range of ages"),
        ("sex,female,0.5\nsex,male,0.4", "the shares of sex add up to 0.9"),
        ("sex,female,0.5\nsex,Female,0.5", "row 3, column category: 'Female' is there twice"),
        ("sex,female,1.5\nsex,male,-0.5", "row 3, column share: '-0.5' is below 0"),
        ("sex*age,female,1", "needs a part for each variable"),
        ("sex,female,0.5\n,male,0.5", "row 3, column variable: it is missing"),
        ("region,Małopolskie,1", "neither UTF-8 nor Western European"),
    ],
)
def test_a_bad_population_table_is_named(rows, message):
    with pytest.raises(InputError, match=message):
        read_population(Source("p.csv", f"variable,category,share\n{rows}".encode("windows-1250")))
