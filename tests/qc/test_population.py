from fieldwork.actions.population import set_population
from fieldwork.actions.sample import load_list
from fieldwork.sampling.sample import Person
from tests.support import factories

PEOPLE = [
    ("a", "Female", 34.9, ""),
    ("a", "F", 35, ""),
    ("a", "male", 70, "Fraud"),
    ("b", "male", 60, ""),
    ("b", "", "", ""),
]


def test_the_dashboard_and_the_report_compare_the_sample_and_show_each_mix(
    study, manager, signed_in, tmp_path
):
    rows = [
        {
            "interview": code,
            "respondent": f"R{code}",
            "interviewer": by,
            "sex": sex,
            "age": age,
            "excluded_reason": why,
        }
        for code, (by, sex, age, why) in enumerate(PEOPLE)
    ]
    tasks = [{"interview": code, "state": "55555", "value": code / 10} for code in range(len(PEOPLE))]
    factories.imported(study, manager, interviews=rows, ctto=tasks)
    load_list(
        study=study, people=[Person(f"r{n}", {"area": "NS"[n > 0]}) for n in range(9)], name="list", by=None
    )
    population = {"age": {"18-34": 0.25, "35+": 0.75}, "area": {"n": 0.5, "s": 0.5}, "income": {"low": 1.0}}
    set_population(study=study, population=population, with_quotas=False, by=manager)

    shown = signed_in(manager).get("/studies/one/").context
    (against_population,), (mix,) = shown["population"], shown["mix"]
    assert against_population.parts[0].rows[:4] == [
        ["Age: 18-34", "1", "33.3%", "25.0%", "8.3"],
        ["Age: 35+", "2", "66.7%", "75.0%", "−8.3"],
        ["Area: n", "1", "25.0%", "50.0%", "−25.0"],
        ["Area: s", "3", "75.0%", "50.0%", "25.0"],
    ]
    assert against_population.how.endswith("shares. The study has no question or stratum called 'income'.")
    assert mix.parts[0].rows == [
        ["a", "67%", "47", "33%", "33%", "33%"],
        ["b", "0%", "60", "0%", "0%", "100%"],
    ]
    factories.command("qc_report", "one", "--out", tmp_path)
    report = " ".join(factories.pdf_pages((tmp_path / "qc-report.pdf").read_bytes()))
    assert "Age: 18-34 1 33.3% 25.0% 8.3" in report
    assert "a 67% 47 33% 33% 33%" in report
    assert "All 4 5 0 0 0 0 0 5 100%" in report
