"""A model's flags on the command line. They follow from the options' declarations."""

from argparse import SUPPRESS, ArgumentParser
from collections.abc import Mapping
from typing import Any

from analysis.arguments import add_cleaning_options
from analysis.estimation.options.catalogue import DECLARATIONS
from analysis.estimation.options.declaration import (
    Choice,
    Declaration,
    Names,
    Number,
    Switch,
    WholeNumber,
    flag,
)
from analysis.estimation.options.recipes import RECIPES
from analysis.modelling.flags import RUN_OPTIONS


def add_model_options(parser: ArgumentParser) -> None:
    add_cleaning_options(parser)
    parser.add_argument("--recipe", default="", help=f"a published analysis: spain, {', '.join(RECIPES)}")
    group = parser.add_argument_group("model options")
    for name, declared in DECLARATIONS.items():
        # A flag that is not typed is left out, so that its default does not override a recipe.
        group.add_argument(flag(name), default=SUPPRESS, help=_help(declared), **_how_it_is_typed(declared))
    group.add_argument(
        "--subgroups", default="", metavar="NAME", help="compare value sets between these groups"
    )
    group.add_argument(
        "--sensitivity",
        action="store_true",
        help="fit again under each cleaning rule, and without flagged interviews",
    )


def model_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """As `run_model` takes them."""
    return {name: given[name] for name in (*DECLARATIONS, *RUN_OPTIONS) if name in given}


def _help(declared: Declaration) -> str:
    text = declared.help.replace("%", "%%")  # argparse fills in what follows a single one
    if declared.default:
        return f"{text} (default: {declared.default})"
    return text


def _how_it_is_typed(declared: Declaration) -> dict[str, Any]:
    match declared:
        case Switch():
            return {"action": "store_true"}
        case Choice():
            return {"choices": declared.typed_choices}
        case WholeNumber():
            return {"type": int}
        case Number():
            return {"type": float}
        case Names():
            return {"metavar": "A,B"}
    raise TypeError(declared)
