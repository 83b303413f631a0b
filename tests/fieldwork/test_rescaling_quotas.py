import pytest

from fieldwork.actions.studies import edit_protocol

RESCALE = "/studies/one/protocol/quotas/rescale/"
QUOTAS = [
    {"name": "Young", "target": 333, "age_min": 18, "age_max": 39},
    {"name": "Women", "target": 510, "sex": "female"},
    {"name": "Middle", "target": 333, "age_min": 40, "age_max": 59},
    {"name": "Old", "target": 334, "age_min": 60},
    {"name": "Oldest men", "target": 1, "age_min": 95, "sex": "male"},
]


@pytest.fixture
def set_target(study, manager, signed_in):
    def post(target):
        details = {"title": "One", "time_zone": "UTC", "target": target}
        return signed_in(manager).post("/studies/one/protocol/details/", details, follow=True)

    return post


def targets(study):
    return [quota.target for quota in type(study).objects.get().protocol.quotas]


def test_a_new_target_offers_to_rescale_and_a_second_press_changes_nothing(
    study, manager, signed_in, set_target
):
    edit_protocol(study=study, changes={"quotas": QUOTAS}, by=manager)
    assert "Rescale the quotas?" in set_target(600).text
    assert targets(study) == [333, 510, 333, 334, 1]
    assert "set for 1,000 interviews, and the target is now 100" in set_target(100).text
    for _ in range(2):
        signed_in(manager).post(RESCALE)
        assert targets(study) == [33, 51, 33, 34, 1]


def test_nothing_is_offered_without_quotas_or_a_new_target(study, manager, set_target):
    page = set_target(500)
    assert ("Saved." in page.text, "Rescale" in page.text) == (True, False)
    study.refresh_from_db()
    edit_protocol(study=study, changes={"quotas": QUOTAS}, by=manager)
    assert "Rescale" not in set_target(500).text
