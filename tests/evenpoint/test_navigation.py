import re

from evenpoint.navigation import GROUPS
from fieldwork.models.job_kind import job_kinds
from tests.support import factories

TABS = [tab for tabs in GROUPS.values() for tab in tabs]


def tabs_on(page):
    """Their labels, with a star on those that are open."""
    bar = re.search(r'<nav class="tabs".*?</nav>', page.text, re.DOTALL)[0]
    return [
        label + "*" * bool(mark) for mark, label in re.findall(r'"( aria-current="\w+")?>([^<]+)</a>', bar)
    ]


def test_a_page_shows_the_groups_and_only_its_own_groups_tabs(study, manager, signed_in):
    page = signed_in(manager).get("/studies/one/people/several/")
    groups = ["Set up*", "Fieldwork", "Analysis", "Phase and records"]
    assert tabs_on(page) == [*groups, "Protocol", "Ethics", "People*", "Sample"]


def test_a_reviewer_is_offered_only_what_opens(study, signed_in):
    page = signed_in(factories.member(study, "rev", "reviewer")).get("/studies/one/phase/")
    assert tabs_on(page) == ["Set up", "Fieldwork", "Phase and records*", "Phase*"]


def test_a_jobs_page_stays_under_the_tab_that_started_it(study, manager, signed_in):
    assert sorted(kind for tab in TABS for kind in tab.jobs) == sorted(job_kinds())
    page = signed_in(manager).post("/studies/one/data/", {"format": "csv"}, follow=True)
    assert [label for label in tabs_on(page) if "*" in label] == ["Analysis*", "Data*"]
