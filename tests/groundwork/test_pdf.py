import base64
from unittest.mock import Mock
from zoneinfo import ZoneInfo

import pytest
from pypdf import PdfReader

from groundwork.documents.charts import as_address, panels
from groundwork.documents.pdf import write_pdf
from groundwork.errors import InputError

BROKEN = {
    "cannot be loaded": b"<svg",
    "cannot be drawn": b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><g opacity="x%"/></svg>',
}


def test_a_chart_is_drawn_in_the_pdf(tmp_path):
    figure, (axes,) = panels()
    axes.plot([0, 1], color="#ff0000")
    write_pdf(tmp_path / "one.pdf", "figure.html", {"chart": as_address(figure)}, ZoneInfo("UTC"))
    assert b"1 0 0 RG" in PdfReader(tmp_path / "one.pdf").pages[0].get_contents().get_data()


@pytest.mark.parametrize("fault", BROKEN)
def test_a_missing_chart_is_an_error_and_leaves_no_pdf(tmp_path, fault):
    chart = f"data:image/svg+xml;base64,{base64.b64encode(BROKEN[fault]).decode()}"
    with pytest.raises(InputError, match=r"one\.pdf was not made.*could not draw a chart"):
        write_pdf(tmp_path / "one.pdf", "figure.html", {"chart": chart}, ZoneInfo("UTC"))
    assert not (tmp_path / "one.pdf").exists()


def test_ctrl_c_while_a_chart_is_drawn_is_not_blamed_on_the_chart(tmp_path, monkeypatch):
    monkeypatch.setattr("weasyprint.svg.SVG.draw", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        write_pdf(tmp_path / "one.pdf", "figure.html", {"chart": as_address(panels()[0])}, ZoneInfo("UTC"))
    assert not (tmp_path / "one.pdf").exists()
