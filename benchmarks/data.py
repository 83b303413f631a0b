"""Importing Norway against a bare read_csv, what `insert_rows` saves, and the memory of a large export."""

import io
import itertools
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import pandas as pd
from django.core.management import call_command

from benchmarks.measuring import (
    in_turns,
    peak_megabytes,
    reference_data,
    report,
    seconds,
    set_up_django,
    simulated_study,
)


def through_the_orm(work: Callable[[], object]) -> None:
    def bulk_create(model: Any, fields: list[str], rows: Any) -> None:
        names = [model._meta.get_field(name).attname for name in fields]
        model.objects.bulk_create(model(**dict(zip(names, row, strict=True))) for row in rows)

    with (
        patch("fieldwork.actions.imports.rows.insert_rows", bulk_create),
        patch("fieldwork.actions.intake.insert_rows", bulk_create),
    ):
        work()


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

        def into_a_new_study(command: str, *arguments: str) -> None:
            call_command(command, next(slugs), *arguments, stdout=io.StringIO())

        call_command("export", simulated_study(1000).slug, "--raw", "--out", folder, stdout=io.StringIO())
        for what, work in (
            ("Importing 1,000 interviews with paradata", partial(into_a_new_study, "import_study", folder)),
            (
                "Simulating the demo's 240 interviews",
                partial(into_a_new_study, "simulate", "--interviews=240"),
            ),
        ):
            ours, orm = in_turns(work, partial(through_the_orm, work), repeats=1)
            print(f"{what}: {ours:.1f} s, and {orm / ours:.1f} times that with bulk_create")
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
