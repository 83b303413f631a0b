"""The public functions that read a study's answers and fit models to them."""

import inspect
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from analysis.estimation.options.catalogue import DECLARATIONS
from analysis.estimation.options.declaration import Choice, Declaration, Names
from analysis.estimation.result import Fit
from analysis.modelling.runs import run_model
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.sources import read_data
from fieldwork.protocol.files import load_protocol


def read_dataset(
    path: str | Path, *, map: str | Path | None = None, protocol: str | Path | None = None
) -> Dataset:
    """Read a study's answers from files.

    Args:
        path: An export in any format, as its folder, ZIP or workbook, or any table if there is a `map`.
        map: A TOML file that says how the table's columns become the dataset.
        protocol: A protocol file. Without one, the folder's own is used, or else the standard EQ-5D-5L protocol.

    Returns:
        The data frames `interviews`, `ctto`, `dce` and `ranking`, with the `protocol`.

    Raises:
        InputError: Lists every problem found, by file, row and column.
    """
    given_protocol = load_protocol(Path(protocol)) if protocol else None
    map_file = Path(map) if map else None
    return read_data(Path(path), map_file, given_protocol, with_events=False).dataset


def fit(
    dataset: Dataset,
    *,
    recipe: str = "",
    raw: bool = False,
    rules: str | Sequence[str] | None = None,
    **options: Any,
) -> Fit:
    """Clean the data and fit a value-set model by maximum likelihood.

    The default is the main-effects hybrid, in which both tasks share the disutilities β of a state's levels x:

        cTTO:    1 − value = x'β + σε
        choice:  P(left) = F((x_right − x_left)'β / θ)

    Args:
        dataset: From `read_dataset`.
        recipe: A published analysis: spain, spain-0 to spain-3, uruguay, singapore, youth or
            youth-international. Other arguments override it.
        raw: Fit every row, with no cleaning.
        rules: An optional cleaning rule, or a list of them, in place of the protocol's or the recipe's.

    Keyword Args:
        {model_options}
        subgroups: a variable of the person. The model is fitted to each of its groups, and they are compared.
        sensitivity: fit again under each cleaning rule, and without flagged interviews.

    Returns:
        The fit, with the data frames `coefficients`, `steps` and `values`, and `loglik` and `notes`. Its
        `tables` hold the rest by name, such as `importance`, `intervals`, `covariance`, `draws` and `tests`.

    Raises:
        InputError: The options do not go together, or the data cannot determine the model.
    """
    return run_model(dataset, recipe=recipe, raw=raw, rules=rules, **options).fit


def _entry(name: str, declared: Declaration) -> str:
    """A model option's lines in the docstring of `fit`."""
    text = f"{name}: {declared.help}."
    if isinstance(declared, Choice):
        text += f" One of {', '.join(map(repr, declared.typed_choices))}."
    if isinstance(declared, Names):
        text += " A list, or a text with commas."
    if declared.default:
        text += f" By default, {declared.default!r}."
    return textwrap.fill(text, width=100, initial_indent=" " * 4, subsequent_indent=" " * 8)


def _with_model_options(docstring: str) -> str:
    entries = "\n".join(_entry(name, declared) for name, declared in DECLARATIONS.items())
    return inspect.cleandoc(docstring).format(model_options=entries.lstrip())


fit.__doc__ = _with_model_options(fit.__doc__ or "")  # there is none under `python -OO`
