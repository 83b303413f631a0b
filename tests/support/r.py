"""R, as the outside reference."""

import io
import subprocess

import pandas as pd


def in_r(code, data):
    """`code` finds the data as `d`, and ends in a data frame."""
    script = f"d <- read.csv(file('stdin'), na.strings = ''); write.csv({{ {code} }}, row.names = FALSE)"
    done = subprocess.run(
        ["Rscript", "-e", script], input=data.to_csv(index=False), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout))
