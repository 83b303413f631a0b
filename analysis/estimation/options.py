"""A model's options, the published recipes, and the combinations that make no sense."""

from dataclasses import dataclass, fields
from typing import Any

from groundwork.errors import InputError, quoted

MOST_BOOTSTRAP_DRAWS = 10_000
CHOICES = {
    "data": ("hybrid", "ctto", "dce"),
    "form": ("main", "cale"),
    "errors": ("normal", "logistic"),
    "link": ("logit", "probit"),
    "se": ("clustered", "information", "opg", "robust"),
    "anchor": ("", "worst-state", "dead", "dead-wtd"),
}
_ABOUT_CTTO = (
    "censor",
    "censor_top",
    "censor_zero",
    "intervals",
    "heteroscedastic",
    "random_intercept",
    "intercept",
    "errors",
)
_ABOUT_CHOICES = ("link", "heteroscedastic_choices")
_BESIDE_ROBUST_REGRESSION = (
    "data",
    "robust_regression",
    "tune",
    "intercept",
    "rescale",
    "terms",
    "stepwise",
    "weights",
    "se",
    "bootstrap",
    "seed",
)


def flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


@dataclass(frozen=True)
class Model:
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

    def __post_init__(self) -> None:
        terms = self.terms.split(",") if isinstance(self.terms, str) else self.terms
        object.__setattr__(
            self, "terms", tuple(dict.fromkeys(term.strip().upper() for term in terms if term.strip()))
        )
        if problems := self._nonsense():
            raise InputError(*problems)

    @property
    def chosen(self) -> dict[str, Any]:
        """The options that are not at their default."""
        return {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) != f.default}

    @property
    def flags(self) -> str:
        words = [
            flag(name) if value is True else f"{flag(name)} {','.join(value) if name == 'terms' else value}"
            for name, value in self.chosen.items()
        ]
        return " ".join(words)

    def _nonsense(self) -> list[str]:
        chosen = self.chosen
        problems = [
            f"{flag(name)} is one of {', '.join(filter(None, allowed))}, not {quoted(chosen[name])}."
            for name, allowed in CHOICES.items()
            if chosen.get(name, allowed[0]) not in allowed
        ]
        unused, part = {"dce": (_ABOUT_CTTO, "cTTO values"), "ctto": (_ABOUT_CHOICES, "choices")}.get(
            self.data, ((), "")
        )
        problems += [
            f"{flag(name)} is about {part}, which --data {self.data} leaves out."
            for name in unused
            if name in chosen
        ]
        if self.robust_regression:
            others = [name for name in chosen if name not in _BESIDE_ROBUST_REGRESSION]
            problems += [
                f"Robust regression is weighted least squares on points, so it cannot take {flag(n)}."
                for n in others
            ]
        with_dead = self.anchor.startswith("dead")
        rules = {
            "Robust regression needs --data ctto.": self.robust_regression and self.data != "ctto",
            "Robust regression has no likelihood, so its errors are clustered, robust or bootstrapped.": (
                self.robust_regression and self.se in ("information", "opg")
            ),
            "--tune belongs to --robust-regression, and lies between 2 and 100.": (
                "tune" in chosen and not (self.robust_regression and 2 <= self.tune <= 100)
            ),
            "--anchor puts choices alone on the QALY scale, so it needs --data dce.": self.anchor
            and self.data != "dce",
            "The anchors with dead are rank-ordered logits with one scale, so they take no other link or scale.": (
                with_dead and any(name in chosen for name in _ABOUT_CHOICES)
            ),
            "--rescale divides by 1 less the intercept, so it needs --intercept.": self.rescale
            and not self.intercept,
            "--stepwise chooses among --terms, so it needs some.": self.stepwise and not self.terms,
            "--bootstrap gives the standard errors, so leave out --se.": self.bootstrap and "se" in chosen,
            f"--bootstrap takes 2 to {MOST_BOOTSTRAP_DRAWS:,} draws.": self.bootstrap
            and not 2 <= self.bootstrap <= MOST_BOOTSTRAP_DRAWS,
            "--seed cannot be negative.": self.seed < 0,
        }
        return problems + [problem for problem, is_broken in rules.items() if is_broken]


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
