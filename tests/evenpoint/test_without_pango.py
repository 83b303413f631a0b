import platform
import sys

import cffi
import pytest
from django.core.management import CommandError

from groundwork.documents.pdf import NoPangoError
from tests.support import factories

NO_CHARTS = "2199-01-01"  # they are slow


@pytest.fixture
def without_pango(study, monkeypatch):
    """WeasyPrint is imported afresh, and finds none of its libraries."""

    def not_found(_, name, *flags):
        raise OSError(f"cannot load library {name!r}")

    monkeypatch.setattr(cffi.FFI, "dlopen", not_found)
    loaded = {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith("weasyprint")}
    factories.command("simulate", "one", "--interviews", 20)
    yield
    for name in [name for name in sys.modules if name.startswith("weasyprint")]:
        del sys.modules[name]
    sys.modules.update(loaded)


@pytest.mark.parametrize(
    ("arguments", "tables"),
    [
        (["fit"], {"coefficients.csv", "values.csv", "fit.json"}),
        (["qc_report", "--feedback", "--since", NO_CHARTS], {"qc-interviews.csv", "qc-interviewers.csv"}),
    ],
)
def test_a_command_keeps_its_tables(without_pango, tmp_path, capsys, arguments, tables):
    with pytest.raises(CommandError, match=r"a PDF needs the Pango library\. Install"):
        factories.command(*arguments, "one", "--out", tmp_path / "out")
    assert tables <= {path.name for path in (tmp_path / "out").iterdir()}
    assert not list(tmp_path.glob("out/*.pdf"))
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("kind", "options", "table"),
    [
        ("fit", {"models": [["Hybrid", {}]], "raw": False}, "model-1-values.csv"),
        ("qc_report", {"feedback": True, "since": NO_CHARTS}, "qc-interviews.csv"),
    ],
)
def test_a_job_keeps_its_tables(without_pango, study, manager, signed_in, kind, options, table):
    job = study.jobs.create(kind=kind, options=options)
    assert factories.run_latest_job().status == "done"
    page = signed_in(manager).get(f"/studies/one/jobs/{job.id}/").text
    assert "a PDF needs the Pango library. Install" in page
    assert table in page


@pytest.mark.parametrize(
    ("system", "release", "advice"),
    [
        ("Linux", {"ID": "debian"}, "apt-get install libpango-1.0-0"),
        ("Linux", {"ID": "ubuntu", "ID_LIKE": "debian"}, "apt-get install libpango-1.0-0"),
        ("Linux", {"ID": "rocky", "ID_LIKE": "rhel centos fedora"}, "dnf install pango"),
        ("Linux", {"ID": "arch"}, "package named pango"),
        ("Darwin", None, "brew install pango"),
        ("Windows", None, "MSYS2"),
    ],
)
def test_the_advice_is_for_this_system(monkeypatch, system, release, advice):
    def read_release():
        if not release:
            raise FileNotFoundError
        return release

    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "freedesktop_os_release", read_release)
    assert advice in str(NoPangoError())
