import pytest


@pytest.fixture
def without_charts(monkeypatch):
    """For tests of the text, as the charts take most of a report's time."""
    monkeypatch.setattr("qc.report.full.drawn", lambda charts: {name: [] for name in charts})
