import pytest

from qc.indicators import ALARMS, FLAGS
from tests.support import factories
from tests.support.installation import ROOT


@pytest.mark.parametrize("indicator", [*FLAGS, *ALARMS], ids=lambda indicator: indicator.column)
def test_the_managers_manual_explains_each_flag_and_alert(indicator):
    assert f"| {indicator.title} |" in (ROOT / "docs/managers.md").read_text()


def test_an_alert_comes_with_its_advice(study, interviewer, manager, signed_in):
    for seed in range(3):
        factories.conducted(study, interviewer, seed=seed)
    page = signed_in(manager).get("/studies/one/interviewers/?name=ivy").text
    assert "2 of the last 3 interviews began while another of their interviews was running. Check the" in page
