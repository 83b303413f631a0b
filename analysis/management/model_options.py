"""A model's flags, as they are typed after the `fit` command."""

import shlex
from argparse import SUPPRESS, ArgumentParser
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, NoReturn

from analysis.arguments import add_cleaning_options
from analysis.estimation.options import CHOICES, RECIPES, Model, flag
from groundwork.errors import InputError, quoted

HELP = {
    "data": "which answers to fit (default: hybrid)",
    "form": "main effects, or cross-attribute level effects",
    "censor": "an answer at the floor (-1) means that or lower",
    "censor_top": "an answer of 1 means that or higher",
    "censor_zero": "0 means 0 or lower where lead time was not shown",
    "intervals": "read each answer as the interval that its path gives",
    "errors": "of the cTTO values",
    "link": "of the choices",
    "heteroscedastic": "the cTTO error's log SD is linear in the levels",
    "heteroscedastic_choices": "the same for the choices' scale",
    "random_intercept": "a normal intercept for each person's cTTO values",
    "intercept": "a constant loss for every state but full health",
    "rescale": "instead, divide all values by 1 less the intercept",
    "terms": "extra terms, such as N45,D1,K45^2,MO*AD",
    "stepwise": "choose among the extra terms",
    "monotone": "no step between levels below 0",
    "weights": "use the sampling weights",
    "robust_regression": "as Stata's rreg",
    "tune": "its tuning constant (default: 7)",
    "anchor": "put choices alone on the QALY scale",
    "se": "kind of standard error (default: clustered)",
    "bootstrap": "standard errors from this many resamples of people",
    "seed": "of the bootstrap, the draws and the starts",
    "censor_below": "an answer at this value or below means that or lower",
    "censor_above": "an answer at this value or above means that or higher",
    "backward": "begin with all the extra terms, and remove them while the model stays consistent",
    "mixed": "a panel mixed logit, with these terms random, such as MO5,PD5, or all",
    "draws": "its draws for each person (default: 500)",
    "correlated": "let its random terms correlate",
    "classes": "latent classes of people",
    "starts": "their random starts (default: 20)",
    "covariates": "of the person, in the cTTO mean, such as interviewer,education,mode,arm",
    "variance_covariates": "the same in the log SD of the cTTO errors and in the choices' scale",
}


def add_model_options(parser: ArgumentParser) -> None:
    add_cleaning_options(parser)
    parser.add_argument("--recipe", default="", help=f"a published analysis: spain, {', '.join(RECIPES)}")
    group = parser.add_argument_group("model options")
    for option in fields(Model):
        kind: dict[str, Any] = {"type": int}
        if option.name in CHOICES:
            kind = {"choices": list(filter(None, CHOICES[option.name]))}
        elif option.default is False:
            kind = {"action": "store_true"}
        elif option.default == ():
            kind = {"metavar": "A,B"}
        elif option.type is not int:
            kind = {"type": float}
        group.add_argument(flag(option.name), default=SUPPRESS, help=HELP[option.name], **kind)
    group.add_argument(
        "--subgroups", default=SUPPRESS, metavar="NAME", help="compare value sets between these groups"
    )
    group.add_argument(
        "--sensitivity",
        action="store_true",
        help="fit again under each cleaning rule, and without flagged interviews",
    )


def model_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """As `run_model` takes them."""
    names = (*HELP, "recipe", "raw", "rules", "subgroups", "sensitivity")
    return {name: given[name] for name in names if name in given}


class _FlagsInText(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def read_flags(flags: str) -> dict[str, Any]:
    add_model_options(parser := _FlagsInText(add_help=False))
    try:
        return model_options(vars(parser.parse_args(shlex.split(flags))))
    except ValueError as error:
        raise InputError(f"The flags {quoted(flags)} are not those of a fit: {str(error)[:200]}.") from None
