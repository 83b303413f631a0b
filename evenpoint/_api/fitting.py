"""The public functions that read a study's answers and fit models to them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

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
    own = load_protocol(Path(protocol)) if protocol else None
    return read_data(Path(path), Path(map) if map else None, own, with_events=False).dataset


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
        recipe: A published analysis: spain, spain-0 to spain-3, uruguay, singapore or youth. Other arguments
            override it.
        raw: Fit every row, with no cleaning.
        rules: An optional cleaning rule, or a list of them, in place of the protocol's or the recipe's.

    Keyword Args:
        data: Which answers to fit: "hybrid", "ctto" or "dce".
        form: "main" for a coefficient at each level, or "cale" for a dimension's weight times a level's share.
        censor: An answer at the floor means that or lower.
        censor_top: An answer of 1 means that or higher.
        censor_zero: 0 means 0 or lower where lead time was not shown.
        censor_below, censor_above: Your own limits. An answer at or beyond one means that limit or beyond.
        intervals: Read each answer as the interval that its path gives.
        errors: The distribution of ε: "normal" or "logistic".
        link: F: "logit" or "probit".
        heteroscedastic: log σ is linear in the levels.
        heteroscedastic_choices: log θ is linear in the mean of the two states' levels.
        random_intercept: A normal intercept for each person's cTTO values.
        intercept: A constant loss for every state but full health.
        rescale: With `intercept`, divide all values by 1 less the intercept instead.
        terms: Extra terms, such as "N45,D1,K45^2,MO*AD" or a list of them.
        stepwise: Choose among `terms` by Wald tests.
        backward: Begin with all `terms`, and remove them while the model stays consistent.
        monotone: No step between levels is below 0.
        weights: Use the sampling weights.
        robust_regression: Fit cTTO values as Stata's rreg does.
        tune: Its tuning constant; 7 by default.
        anchor: Put choices alone on the QALY scale: "worst-state", "dead", "dead-wtd" or "mapping". A mapping
            reads the cTTO values as the options above say, and `intercept` gives its line a constant.
        mixed: A panel mixed logit of the choices, with these terms random: such as "MO5,PD5", or "all".
        draws: Its draws for each person; 500 by default.
        correlated: Let its random terms correlate.
        classes: Latent classes of people, each with its own parameters.
        starts: Their random starts; 20 by default.
        covariates: Of the person, in the cTTO mean: such as "interviewer,education,mode,arm".
        variance_covariates: The same in log σ and log θ.
        subgroups: A variable of the person. The model is fitted to each of its groups, and they are compared.
        sensitivity: Fit again under each cleaning rule, and without flagged interviews.
        se: "clustered" (by person), "information", "opg" or "robust".
        bootstrap: Take the standard errors from this many resamples of people instead.
        seed: Of the bootstrap, the draws and the starts.

    Returns:
        The fit, with the data frames `coefficients`, `steps` and `values`, and `loglik` and `notes`. Its
        `tables` hold the rest by name, such as `importance`, `intervals`, `covariance`, `draws` and `tests`.

    Raises:
        InputError: The options do not go together, or the data cannot determine the model.
    """
    return run_model(dataset, recipe=recipe, raw=raw, rules=rules, **options).fit
