"""A model's options, the published recipes, and the combinations that make no sense."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from groundwork.errors import InputError, quoted

MOST_BOOTSTRAP_DRAWS = 10_000
_RANGES = {"draws": (20, 10_000), "classes": (1, 6), "starts": (1, 500)}
_LISTS = {"terms": str.upper, "mixed": str.upper, "covariates": str.lower, "variance_covariates": str.lower}
CHOICES = {
    "data": ("hybrid", "ctto", "dce"),
    "form": ("main", "cale"),
    "errors": ("normal", "logistic"),
    "link": ("logit", "probit"),
    "se": ("clustered", "information", "opg", "robust"),
    "anchor": ("", "worst-state", "dead", "dead-wtd", "mapping"),
}
_READING_CTTO = ("censor", "censor_top", "censor_zero", "censor_below", "censor_above", "intervals", "errors")
_ABOUT_CTTO = (*_READING_CTTO, "heteroscedastic", "random_intercept", "intercept", "covariates")
_ABOUT_CHOICES = ("link", "heteroscedastic_choices")
_NOT_WITH = {
    "mixed": (*_ABOUT_CHOICES, "variance_covariates", "classes", "stepwise", "backward"),
    "classes": ("covariates", "variance_covariates", "rescale", "stepwise", "backward"),
    "stepwise": ("backward",),
}
_NEEDS = {"draws": "mixed", "correlated": "mixed", "starts": "classes"}
_BESIDE_ROBUST_REGRESSION = (
    "data",
    "robust_regression",
    "tune",
    "intercept",
    "rescale",
    "terms",
    "stepwise",
    "backward",
    "weights",
    "se",
    "bootstrap",
    "seed",
)


def flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def as_flags(options: Mapping[str, Any]) -> str:
    """As they are typed after the `fit` command. An option that is off is left out."""
    words = []
    for name, value in options.items():
        if value is True:
            words.append(flag(name))
        elif value is not False and value != "":
            words += [flag(name), ",".join(value) if isinstance(value, list | tuple) else str(value)]
    return shlex.join(words)


@dataclass(frozen=True)
class Model:
    """What to fit. The default is the main-effects hybrid (Ramos-Goñi 2018), in which both tasks share β:

        cTTO:    1 − value = x'β + σε                          ε normal or logistic
        choice:  P(left) = F((x_right − x_left)'β / θ)         F logistic or normal

    x holds a state's dummies against level 1, and any extra terms. Censoring and intervals replace a value's
    density by the probability of its interval. `evenpoint.fit` describes each option.
    """

    data: str = "hybrid"
    form: str = "main"
    censor: bool = False
    censor_top: bool = False
    censor_zero: bool = False
    intervals: bool = False
    errors: str = "normal"
    link: str = "logit"
    heteroscedastic: bool = False
    heteroscedastic_choices: bool = False
    random_intercept: bool = False
    intercept: bool = False
    rescale: bool = False
    terms: tuple[str, ...] = ()
    stepwise: bool = False
    monotone: bool = False
    weights: bool = False
    robust_regression: bool = False
    tune: float = 7
    anchor: str = ""
    se: str = "clustered"
    bootstrap: int = 0
    seed: int = 1
    censor_below: float | None = None
    censor_above: float | None = None
    backward: bool = False
    mixed: tuple[str, ...] = ()
    draws: int = 500
    correlated: bool = False
    classes: int = 1
    starts: int = 20
    covariates: tuple[str, ...] = ()
    variance_covariates: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, in_one_case in _LISTS.items():
            given = getattr(self, name) or ()
            if not isinstance(given, Iterable):
                raise InputError(f"{flag(name)} takes names, separated by commas, not {quoted(given)}.")
            words = (str(word).strip() for word in (given.split(",") if isinstance(given, str) else given))
            object.__setattr__(self, name, tuple(dict.fromkeys(map(in_one_case, filter(None, words)))))
        if problems := list(self._nonsense()):
            raise InputError(*problems)

    @property
    def chosen(self) -> dict[str, Any]:
        """The options that are not at their default."""
        return {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) != f.default}

    @property
    def is_anchored_on_ctto(self) -> bool:
        """Whether cTTO values only set the scale of the choices."""
        return self.anchor in ("worst-state", "mapping")

    @property
    def flags(self) -> str:
        return as_flags(self.chosen)

    @property
    def errors_in_words(self) -> str:
        kinds = {
            "clustered": "clustered by person",
            "information": "observed information",
            "opg": "outer product",
        }
        return (
            f"bootstrap of people, {self.bootstrap:,} draws"
            if self.bootstrap
            else kinds.get(self.se, self.se)
        )

    def _nonsense(self) -> Iterator[str]:
        chosen = self.chosen
        for name, allowed in CHOICES.items():
            if chosen.get(name, allowed[0]) not in allowed:
                yield f"{flag(name)} is one of {', '.join(filter(None, allowed))}, not {quoted(chosen[name])}."
        about_ctto = [name for name in _ABOUT_CTTO if name in chosen]
        about_choices = [name for name in _ABOUT_CHOICES if name in chosen]
        if self.anchor == "mapping":  # it reads the cTTO values, and its line may have a constant
            about_ctto = [name for name in about_ctto if name not in (*_READING_CTTO, "intercept")]
        if self.data == "dce":
            yield from (
                f"{flag(name)} is about cTTO values, which --data dce leaves out." for name in about_ctto
            )
        if self.data == "ctto":
            yield from (
                f"{flag(name)} is about choices, which --data ctto leaves out." for name in about_choices
            )
        if self.robust_regression:
            yield from self._beside_robust_regression()
        if "tune" in chosen and not (self.robust_regression and 2 <= self.tune <= 100):
            yield "--tune belongs to --robust-regression, and lies between 2 and 100."
        if self.anchor and self.data != "dce":
            yield "--anchor puts choices alone on the QALY scale, so it needs --data dce."
        if self.anchor.startswith("dead") and (about_choices or self.variance_covariates or self.mixed):
            yield "The anchors with dead are rank-ordered logits with one scale, so they take no other link or scale."
        if self.anchor and self.rescale:
            yield "--anchor sets the scale, so it cannot take --rescale."
        if self.rescale and not self.intercept:
            yield "--rescale divides by 1 less the intercept, so it needs --intercept."
        for name in ("stepwise", "backward"):
            if name in chosen and not self.terms:
                yield f"{flag(name)} chooses among --terms, so it needs some."
        if self.bootstrap and "se" in chosen:
            yield "--bootstrap gives the standard errors, so leave out --se."
        if self.bootstrap and not 2 <= self.bootstrap <= MOST_BOOTSTRAP_DRAWS:
            yield f"--bootstrap takes 2 to {MOST_BOOTSTRAP_DRAWS:,} draws."
        if self.seed < 0:
            yield "--seed cannot be negative."
        yield from self._out_of_place()
        yield from self._out_of_range()

    def _out_of_place(self) -> Iterator[str]:
        chosen = self.chosen
        for name, others in _NOT_WITH.items():
            for other in others:
                if name in chosen and other in chosen:
                    yield f"{flag(name)} cannot go with {flag(other)}."
        for name, needed in _NEEDS.items():
            if name in chosen and needed not in chosen:
                yield f"{flag(name)} belongs to {flag(needed)}."
        if self.mixed and self.data != "dce":
            yield "--mixed is a model of choices alone, so it needs --data dce. An --anchor brings in the cTTO values."

    def _out_of_range(self) -> Iterator[str]:
        for name, (least, most) in _RANGES.items():
            if not (isinstance(given := getattr(self, name), Integral) and least <= int(given) <= most):
                yield f"{flag(name)} is a whole number from {least} to {most:,}."
        for name in ("bootstrap", "seed"):
            if not isinstance(getattr(self, name), Integral):
                yield f"{flag(name)} is a whole number."
        limits = [limit for limit in (self.censor_below, self.censor_above) if limit is not None]
        if not all(isinstance(limit, Real) and -100 <= float(limit) <= 1 for limit in limits):
            yield "A censoring limit is a value, not a disutility, so it is a number up to 1, such as -0.5."
        elif len(limits) == 2 and limits[0] >= limits[1]:
            yield "--censor-below must be lower than --censor-above."

    def _beside_robust_regression(self) -> Iterator[str]:
        for name in self.chosen:
            if name not in _BESIDE_ROBUST_REGRESSION:
                yield f"Robust regression is weighted least squares on points, so it cannot take {flag(name)}."
        if self.data != "ctto":
            yield "Robust regression needs --data ctto."
        if self.se in ("information", "opg"):
            yield "Robust regression has no likelihood, so its errors are clustered, robust or bootstrapped."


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
        {"data": "ctto", "terms": ("N45",)}
        | dict.fromkeys(
            ["censor", "heteroscedastic", "random_intercept", "monotone", "intercept", "rescale"], True
        ),
    ),
    "youth": Recipe(
        "Youth: mixed logit, mapped onto cTTO",
        (),
        {"data": "dce", "mixed": ("ALL",), "anchor": "mapping", "censor": True},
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
    if recipe := RECIPES.get(_ALIASES.get(name.lower(), name.lower())):
        return recipe
    raise InputError(f"There is no recipe {quoted(name)}. The recipes are: spain, {', '.join(RECIPES)}.")
