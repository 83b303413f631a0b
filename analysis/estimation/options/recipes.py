"""The published analyses that a fit can follow by name."""

from dataclasses import dataclass
from typing import Any

from groundwork.errors import InputError, quoted


@dataclass(frozen=True)
class Recipe:
    """A published analysis: its model, and the optional cleaning rules that it used."""

    title: str
    rules: tuple[str, ...]
    options: dict[str, Any]


_SPAIN_RULES = ("positive_slope", "all_zero")
RECIPES = {
    "spain-0": Recipe("Spain, model 0: points", _SPAIN_RULES, {}),
    "spain-1": Recipe("Spain, model 1: censored", _SPAIN_RULES, {"censor": True}),
    "spain-2": Recipe("Spain, model 2: intervals", _SPAIN_RULES, {"censor": True, "intervals": True}),
    "spain-3": Recipe(
        "Spain, model 3: the value set",
        _SPAIN_RULES,
        {"censor": True, "intervals": True, "censor_zero": True},
    ),
    "uruguay": Recipe(
        "Uruguay: robust regression",
        ("positive_slope", "one_value_except_non_traders"),
        {"data": "ctto", "robust_regression": True, "tune": 8.5, "intercept": True},
    ),
    "singapore": Recipe(
        "Singapore heart study",
        ("one_value", "worst_at_one", "narrow_range"),
        {
            "data": "ctto",
            "terms": ("N45",),
            "censor": True,
            "heteroscedastic": True,
            "random_intercept": True,
            "monotone": True,
            "intercept": True,
            "rescale": True,
        },
    ),
    "youth": Recipe(
        "Youth: mixed logit, mapped onto cTTO",
        (),
        {"data": "dce", "mixed": ("ALL",), "anchor": "mapping", "censor": True},
    ),
    "youth-international": Recipe(
        "International youth protocol: mixed logit, mapped onto mean cTTO values",
        ("speeder", "failed_dominance"),
        {"data": "dce", "mixed": ("ALL",), "anchor": "mapping"},
    ),
}
# A recipe also answers to the name of the value set that it gave.
_ALIASES = {
    "spain": "spain-3",
    "spain-2018": "spain-3",
    "uruguay-2016": "uruguay",
    "singapore-heart": "singapore",
}


def find_recipe(name: str) -> Recipe:
    key = _ALIASES.get(name.lower(), name.lower())
    if key not in RECIPES:
        raise InputError(f"There is no recipe {quoted(name)}. The recipes are: spain, {', '.join(RECIPES)}.")
    return RECIPES[key]
