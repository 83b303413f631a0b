"""Every option of a model.

From a declaration follow the option's flag, its field on the form, its help, its entry in the docstring of
`evenpoint.fit`, and its words in the study report. Add a new one last, since files list the options in this order.
"""

from dataclasses import dataclass, fields

from analysis.estimation.options.declaration import (
    About,
    Choice,
    Declaration,
    Number,
    Section,
    Switch,
    TermNames,
    Topic,
    VariableNames,
    WholeNumber,
)
from groundwork.phrases import listed

# The words that depend on an option's value, or on another option.


def _data_in_words(model: "Options") -> str:
    if model.data == "hybrid":
        return "Both tasks shared their coefficients, and the choices had a scale of their own."
    return ""


def _form_in_words(model: "Options") -> str:
    return {
        "main": "The terms were a dummy for each level of each dimension, against level 1.",
        "cale": "A loss was the dimension's weight times the level's share (CALE).",
    }[model.form]


def _errors_in_words(model: "Options") -> str:
    if model.robust_regression:
        return ""
    return f"Its errors were {model.errors}."


def _link_in_words(model: "Options") -> str:
    if model.is_anchored_on_dead:
        return ""
    return f"The outcome of a choice followed a {model.link} in the two disutilities' difference."


def _intercept_in_words(model: "Options") -> str:
    if model.intercept and not model.rescale:
        return "A constant applied to every state but full health."
    return ""


def _anchor_in_words(model: "Options") -> str:
    if model.is_latent:
        return "The scale is latent."
    ranked = "Two states and dead followed a rank-ordered logit, with dead at 0."
    line = "with a constant" if model.intercept else "without a constant"
    return {
        "": "",
        "worst-state": "The scale was set so that the worst state has its mean cTTO value.",
        "dead": ranked,
        "dead-wtd": f"{ranked} Only people who put some state below dead were used.",
        "mapping": f"A least-squares line {line} mapped the result onto the valued states' mean disutilities.",
    }[model.anchor]


def _mixed_in_words(model: "Options") -> str:
    if not model.mixed:
        return ""
    subject = f"The coefficients of {listed(model.mixed)} were"
    if "ALL" in model.mixed:
        subject = "Every coefficient was"
    correlations = "with correlations" if model.correlated else "without correlations"
    return f"{subject} normal between people and fixed within one, {correlations}."


@dataclass(frozen=True)
class Options:
    """The values alone. `Model` also checks that they go together."""

    data: str = Choice(
        default="hybrid",
        choices={"hybrid": "cTTO and choices", "ctto": "cTTO only", "dce": "Choices only"},
        help="which answers to fit",
        label="Answers",
        section=Section.FITTED,
        words={Topic.CHOICE_SCALE: _data_in_words},
        suits_robust_regression=True,
    ).as_field()
    form: str = Choice(
        default="main",
        choices={"main": "Main effects", "cale": "CALE"},
        help="a coefficient at each level (main), or a dimension's weight times a level's share (cale)",
        label="Form",
        section=Section.MEAN,
        words={Topic.TERMS: _form_in_words},
    ).as_field()
    censor: bool = Switch(
        help="an answer at the floor (-1) means that or lower",
        label="Censor at the floor",
        section=Section.READING,
        words={Topic.CENSORING: "A value at the floor was censored there."},
        about=About.CTTO_OR_MAPPING,
    ).as_field()
    censor_top: bool = Switch(
        help="an answer of 1 means that or higher",
        label="Censor at 1",
        section=Section.READING,
        words={Topic.CENSORING: "A value of 1 was censored there."},
        about=About.CTTO_OR_MAPPING,
    ).as_field()
    censor_zero: bool = Switch(
        help="0 means 0 or lower where lead time was not shown",
        label="Censor 0 where lead time was not shown",
        section=Section.READING,
        words={Topic.CENSORING: "A 0 was read as 0 or lower where lead time had not been shown."},
        about=About.CTTO_OR_MAPPING,
    ).as_field()
    intervals: bool = Switch(
        help="read each answer as the interval that its path gives",
        label="Intervals from paths",
        section=Section.READING,
        words={Topic.CTTO_MODEL: "Each answer was read as the interval that its path of offers leaves open."},
        about=About.CTTO_OR_MAPPING,
    ).as_field()
    errors: str = Choice(
        default="normal",
        choices={"normal": "Normal", "logistic": "Logistic"},
        help="the distribution of the cTTO errors",
        label="cTTO errors",
        section=Section.ERRORS,
        words={Topic.CTTO_ERRORS: _errors_in_words},
        about=About.CTTO_OR_MAPPING,
    ).as_field()
    link: str = Choice(
        default="logit",
        choices={"logit": "Logit", "probit": "Probit"},
        help="the link of the choices",
        label="Choices",
        section=Section.ERRORS,
        words={Topic.CHOICE_MODEL: _link_in_words},
        about=About.CHOICES,
    ).as_field()
    heteroscedastic: bool = Switch(
        help="the cTTO error's log SD is linear in the levels",
        label="Heteroscedastic cTTO",
        section=Section.ERRORS,
        words={Topic.CTTO_MODEL: "The errors' log SD was linear in the levels."},
        about=About.CTTO,
    ).as_field()
    heteroscedastic_choices: bool = Switch(
        help="the choices' log scale is linear in the mean of the two states' levels",
        label="Heteroscedastic choices",
        section=Section.ERRORS,
        words={Topic.CHOICE_MODEL: "Its log scale was linear in the levels."},
        about=About.CHOICES,
    ).as_field()
    random_intercept: bool = Switch(
        help="a normal intercept for each person's cTTO values",
        label="Random intercept",
        section=Section.PEOPLE,
        words={
            Topic.CTTO_MODEL: "Each person had a normal random intercept.",
            Topic.ESTIMATOR: "maximum likelihood, with adaptive quadrature",
        },
        about=About.CTTO,
    ).as_field()
    intercept: bool = Switch(
        help="a constant loss for every state but full health, or a constant in a mapping's line",
        label="Intercept",
        section=Section.MEAN,
        words={Topic.WHOLE_MODEL: _intercept_in_words},
        about=About.CTTO_OR_MAPPING,
        suits_robust_regression=True,
    ).as_field()
    rescale: bool = Switch(
        help="with an intercept, divide all values by 1 less the intercept instead",
        label="Rescale by the intercept",
        section=Section.MEAN,
        words={Topic.WHOLE_MODEL: "Values were divided by 1 less the constant."},
        suits_robust_regression=True,
    ).as_field()
    terms: tuple[str, ...] = TermNames(
        help="extra terms, such as N45,D1,K45^2,MO*AD",
        label="Extra terms",
        hint="Such as N45, D1, K45^2, MO*AD",
        longest=200,
        section=Section.MEAN,
        words={Topic.TERMS: "The further terms were {value}."},
        suits_robust_regression=True,
    ).as_field()
    stepwise: bool = Switch(
        help="choose among the extra terms by Wald tests",
        label="Stepwise selection",
        section=Section.MEAN,
        words={},  # a note of the fit says what was kept
        not_with=("backward",),
        suits_robust_regression=True,
    ).as_field()
    monotone: bool = Switch(
        help="no step between levels below 0",
        label="Monotone",
        section=Section.MEAN,
        words={Topic.WHOLE_MODEL: "No step between levels could be negative."},
    ).as_field()
    weights: bool = Switch(
        help="use the sampling weights",
        label="Sampling weights",
        section=Section.FITTED,
        words={Topic.ESTIMATOR_USES: "sampling weights"},
        suits_robust_regression=True,
    ).as_field()
    robust_regression: bool = Switch(
        help="fit cTTO values as Stata's rreg does",
        label="Robust regression",
        section=Section.ERRORS,
        words={
            Topic.ESTIMATOR: "robust regression (Huber and then biweight iterations, tuning constant {model.tune:g})"
        },
        suits_robust_regression=True,
    ).as_field()
    tune: float = Number(
        default=7,
        help="the tuning constant of robust regression",
        label="Tuning constant",
        hint="Of robust regression; {default} if empty",
        section=Section.ERRORS,
        words={},  # among those of robust regression
        suits_robust_regression=True,
    ).as_field()
    anchor: str = Choice(
        default="",
        choices={
            "": "None: a latent scale",
            "worst-state": "Worst state's value",
            "dead": "Dead",
            "dead-wtd": "Dead, if ever preferred",
            "mapping": "Mapping onto cTTO means",
        },
        help="put choices alone on the QALY scale; a mapping reads the cTTO values as the other options say",
        label="Anchor for choices only",
        section=Section.FITTED,
        words={Topic.CHOICE_SCALE: _anchor_in_words},
    ).as_field()
    se: str = Choice(
        default="clustered",
        choices={
            "clustered": "Clustered by person",
            "information": "Observed information",
            "opg": "Outer product",
            "robust": "Robust",
        },
        help="the kind of standard error, where clustered means by person",
        label="Standard errors",
        section=Section.UNCERTAINTY,
        words={},  # every report gives `Model.errors_in_words`
        suits_robust_regression=True,
    ).as_field()
    bootstrap: int = WholeNumber(
        default=0,
        help="standard errors from this many resamples of people",
        label="Or bootstrap draws",
        section=Section.UNCERTAINTY,
        words={},  # likewise
        suits_robust_regression=True,
    ).as_field()
    seed: int = WholeNumber(
        default=1,
        help="of the bootstrap, the draws and the starts",
        label="Seed",
        hint="Of a bootstrap, draws or starts",
        section=Section.UNCERTAINTY,
        words={},  # the report's commands have it
        suits_robust_regression=True,
    ).as_field()
    censor_below: float | None = Number(
        help="an answer at this value or below means that or lower",
        label="Censor at or below",
        hint="A value, such as -0.5",
        section=Section.READING,
        words={Topic.CENSORING: "Values were censored at {value} and below."},
        about=About.CTTO_OR_MAPPING,
    ).as_field()
    censor_above: float | None = Number(
        help="an answer at this value or above means that or higher",
        label="Censor at or above",
        hint="A value, such as 0.95",
        section=Section.READING,
        words={Topic.CENSORING: "Values were censored at {value} and above."},
        about=About.CTTO_OR_MAPPING,
    ).as_field()
    backward: bool = Switch(
        help="begin with all the extra terms, and remove them while the model stays consistent",
        label="Backward selection",
        section=Section.MEAN,
        words={},  # a note of the fit says what was kept
        suits_robust_regression=True,
    ).as_field()
    mixed: tuple[str, ...] = TermNames(
        help="a panel mixed logit of the choices, with these terms random, such as MO5,PD5, or all",
        label="Mixed logit",
        hint="Its random terms: all, or such as MO5, PD5",
        longest=400,
        section=Section.PEOPLE,
        words={
            Topic.CHOICE_MODEL: _mixed_in_words,
            Topic.ESTIMATOR: "maximum simulated likelihood, with {model.draws:,} scrambled Sobol draws for each person",
        },
        not_with=(
            "link",
            "heteroscedastic_choices",
            "variance_covariates",
            "classes",
            "stepwise",
            "backward",
        ),
    ).as_field()
    draws: int = WholeNumber(
        default=500,
        between=(20, 10_000),
        help="a mixed logit's draws for each person",
        label="Draws",
        hint="Of a mixed logit; {default} if empty",
        section=Section.PEOPLE,
        words={},  # among those of the mixed logit
        belongs_to="mixed",
    ).as_field()
    correlated: bool = Switch(
        help="let a mixed logit's random terms correlate",
        label="Correlated random terms",
        section=Section.PEOPLE,
        words={},  # likewise
        belongs_to="mixed",
    ).as_field()
    classes: int = WholeNumber(
        default=1,
        between=(1, 6),
        help="latent classes of people, each with its own parameters",
        label="Latent classes",
        hint="2 to 6",
        section=Section.PEOPLE,
        words={Topic.WHOLE_MODEL: "People fell into {value} latent classes, each with its own parameters."},
        not_with=("covariates", "variance_covariates", "rescale", "stepwise", "backward"),
    ).as_field()
    starts: int = WholeNumber(
        default=20,
        between=(1, 500),
        help="the random starts of latent classes",
        label="Starts",
        hint="Of latent classes; {default} if empty",
        section=Section.PEOPLE,
        words={},  # a note of the fit says how many reached the optimum
        belongs_to="classes",
    ).as_field()
    covariates: tuple[str, ...] = VariableNames(
        help="of the person, in the cTTO mean, such as interviewer,education,mode,arm",
        label="Covariates, cTTO mean",
        section=Section.PEOPLE,
        words={Topic.CTTO_MODEL: "The mean was adjusted for {value}."},
        about=About.CTTO,
    ).as_field()
    variance_covariates: tuple[str, ...] = VariableNames(
        help="the same in the log SD of the cTTO errors and in the choices' scale",
        label="Covariates, variance",
        section=Section.PEOPLE,
        words={Topic.WHOLE_MODEL: "The variance depended on {value}."},
    ).as_field()
    random_class: bool = Switch(
        help="add a class of people whose every choice is a coin toss, and estimate its share",
        label="Random class: people who toss a coin",
        section=Section.PEOPLE,
        words={
            Topic.CHOICE_MODEL: "A further class of people, the random class, made every choice by a coin toss."
        },
        about=About.CHOICES,
        not_with=("classes", "covariates", "variance_covariates"),
    ).as_field()

    @property
    def chosen(self) -> dict[str, object]:
        """The options that are not at their default."""
        values = {name: getattr(self, name) for name in DECLARATIONS}
        return {name: value for name, value in values.items() if value != DECLARATIONS[name].default}

    @property
    def is_latent(self) -> bool:
        """Choices alone say which state is better, but not how either compares with dead."""
        return self.data == "dce" and not self.anchor

    @property
    def is_anchored_on_dead(self) -> bool:
        return self.anchor in ("dead", "dead-wtd")

    @property
    def is_anchored_on_ctto(self) -> bool:
        """Whether cTTO values only set the scale of the choices."""
        return self.anchor in ("worst-state", "mapping")


DECLARATIONS: dict[str, Declaration] = {
    field.name: field.metadata["declaration"] for field in fields(Options)
}
