"""Stata and SPSS files with value labels."""

import pandas as pd
import pyreadstat


def labelled_file(path, columns, labels, **options):
    write = pyreadstat.write_dta if path.suffix == ".dta" else pyreadstat.write_sav
    write(pd.DataFrame(columns), path, variable_value_labels=labels, **options)
    return path


def encoded(words):
    """As Stata's `encode` numbers them: alphabetically. Returns the codes and their labels."""
    labels = dict(enumerate(sorted(set(words)), 1))
    return [sorted(set(words)).index(word) + 1 for word in words], labels
