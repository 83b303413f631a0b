"""Importing Norway against a bare read_csv, and the memory of a large export."""

import io
import itertools
import tempfile

import pandas as pd
from django.core.management import call_command

from benchmarks.measuring import (
    peak_megabytes,
    reference_data,
    report,
    seconds,
    set_up_django,
    simulated_study,
)


def main() -> None:
    set_up_django()
    table, mapping = reference_data() / "norway/Norway.csv", reference_data() / "norway/norway.toml"
    with tempfile.TemporaryDirectory() as folder:
        slugs = (f"norway-{folder[-8:]}-{number}" for number in itertools.count())
        bare = seconds(lambda: pd.read_csv(table), 9)
        ours = seconds(
            lambda: call_command("import_study", next(slugs), table, map=mapping, stdout=io.StringIO()), 5
        )
        report("Importing Norway", f"{ours:.2f} s, {ours / bare:.0f} times read_csv", "30", ours <= 30 * bare)
        slug = simulated_study(10_000).slug
        for kind in ("csv", "xlsx", "dta", "sav"):
            peak = peak_megabytes(
                "-m", "evenpoint", "export", slug, "--raw", "--format", kind, "--out", folder
            )
            report(
                f"Exporting 10,000 interviews with paradata, {kind}", f"{peak:.0f} MB", "500 MB", peak < 500
            )


if __name__ == "__main__":
    main()
