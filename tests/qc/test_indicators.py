import pytest

from qc.indicators import ALARMS, FLAGS
from tests.support.installation import ROOT


@pytest.mark.parametrize("indicator", [*FLAGS, *ALARMS], ids=lambda indicator: indicator.column)
def test_the_managers_manual_explains_each_flag_and_alert(indicator):
    assert f"| {indicator.title} |" in (ROOT / "docs/managers.md").read_text()
