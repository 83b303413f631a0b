"""The QC report, against 20 default matplotlib histograms put through WeasyPrint."""

import base64
import io
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from weasyprint import HTML

from benchmarks.measuring import in_turns, peak_megabytes, report, seconds, set_up_django, simulated_study


def baseline(image_format: str) -> None:
    rng, images = np.random.default_rng(1), []
    for _ in range(20):
        figure, saved = Figure(), io.BytesIO()
        figure.subplots().hist(rng.normal(size=10_000))
        figure.savefig(saved, format=image_format)
        kind = "svg+xml" if image_format == "svg" else image_format
        images.append(f'<img src="data:image/{kind};base64,{base64.b64encode(saved.getvalue()).decode()}">')
    HTML(string="".join(images)).write_pdf()


def figures(study: Any) -> None:
    from qc.figures.saved import all_tables
    from qc.loading import load_review

    all_tables(load_review(study))


def whole_report(study: Any) -> None:
    from qc.loading import load_review
    from qc.report.full import write_report

    with tempfile.TemporaryDirectory() as folder:
        write_report(study, load_review(study), Path(folder))


def main() -> None:
    set_up_django()
    small, large = simulated_study(1000), simulated_study(10_000)
    works = (
        partial(baseline, "svg"),
        partial(baseline, "png"),
        partial(whole_report, small),
        partial(figures, small),
    )
    as_svg, as_png, pdf, tables = in_turns(*works, repeats=9)
    print(f"Baseline: {as_svg:.2f} s as SVG ({as_png:.2f} s as PNG)")
    report("PDF, 1,000 interviews", f"{pdf:.2f} s, {pdf / as_svg:.2f} of the baseline", "1", pdf <= as_svg)
    report(
        "Its figures", f"{tables:.2f} s, {tables / as_svg:.3f} of the baseline", "0.1", tables < as_svg / 10
    )
    for name, work, before in (("PDF", whole_report, pdf), ("Figures", figures, tables)):
        growth = seconds(partial(work, large)) / before
        report(f"{name}, 10,000 interviews", f"{growth:.1f} times as long", "10", growth <= 10)
    with tempfile.TemporaryDirectory() as folder:
        peak = peak_megabytes("-m", "evenpoint", "qc_report", large.slug, "--out", folder)
    report("Memory, 10,000 interviews", f"{peak:.0f} MB", "1,000 MB", peak < 1000)


if __name__ == "__main__":
    main()
