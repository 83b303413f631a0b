import pandas as pd
import pytest

from tests.support import factories


@pytest.fixture
def run(tmp_path):
    """Run a command on a table, given as text or as a frame, and read back what it wrote."""

    def command(name, table, *options):
        path = tmp_path / "data.csv"
        path.write_text(table) if isinstance(table, str) else table.to_csv(path, index=False)
        said = factories.command(name, path, "--out", tmp_path / "out", *options)
        assert list((tmp_path / "out").glob("*.png"))
        return {file.stem: pd.read_csv(file) for file in (tmp_path / "out").glob("*.csv")} | {"said": said}

    return command
