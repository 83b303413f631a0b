from pathlib import Path

import pandas as pd
import pytest

from analysis.outcomes.catalogue import METHODS
from analysis.own_files.input_file import open_table
from analysis.own_files.layout import Layout
from analysis.value_sets.catalogue import find_value_set
from groundwork.messages import sentences
from groundwork.progress import unwatched
from groundwork.source import Source
from tests.support import factories


@pytest.fixture
def saved(tmp_path):
    """The path of a table that is given as text, as a frame or as a path."""

    def path_of(table):
        if isinstance(table, Path):
            return table
        path = tmp_path / "data.csv"
        path.write_text(table) if isinstance(table, str) else table.to_csv(path, index=False)
        return path

    return path_of


@pytest.fixture
def run(tmp_path, saved):
    """Run a command on a table, and read back what it wrote."""

    def command(name, table, *options):
        said = factories.command(name, saved(table), "--out", tmp_path / "out", *options)
        assert list((tmp_path / "out").glob("*.png"))
        return {file.stem: pd.read_csv(file) for file in (tmp_path / "out").glob("*.csv")} | {"said": said}

    return command


@pytest.fixture
def analyse(saved):
    """As `run`, but with keywords, and without the time that drawing takes."""

    def method(name, table, value_set=None, **options):
        layout = Layout(**{key: options.pop(key) for key in vars(Layout()) if key in options})
        read = open_table(Source.at(saved(table)), layout)
        prepared, account = METHODS[name].read(
            read, layout, value_set and find_value_set(value_set), **options
        )
        outcome = prepared.run(unwatched)
        return outcome.tables | {"said": "\n".join(sentences(account + outcome.notes)), "read": prepared.rows}

    return method
