"""What a model option says about itself, and the kinds of value that it can take."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from numbers import Integral
from typing import Any

from groundwork.errors import InputError, quoted
from groundwork.messages import Message, Option, problem
from groundwork.phrases import listed, number


class Section(Enum):
    """The headings of the form for one's own model, in order."""

    FITTED = "What is fitted"
    READING = "Reading cTTO values"
    MEAN = "The mean"
    ERRORS = "The errors"
    PEOPLE = "People differ"
    UNCERTAINTY = "Uncertainty"


class Topic(Enum):
    """Where an option's words go in a report. Within a topic, they are in the catalogue's order."""

    CTTO_ERRORS = auto()
    CENSORING = auto()
    CTTO_MODEL = auto()
    CHOICE_MODEL = auto()
    CHOICE_SCALE = auto()
    TERMS = auto()
    WHOLE_MODEL = auto()
    ESTIMATOR = auto()  # no sentence, but what follows "It was estimated by"
    ESTIMATOR_USES = auto()  # and what follows that, after "and"


class About(Enum):
    """The answers that an option needs. It is refused in a model that leaves them out."""

    ANY = auto()
    CTTO = auto()
    CTTO_OR_MAPPING = auto()  # the mapping anchor reads cTTO values too
    CHOICES = auto()


# A text is said when the option is chosen, with {value} for its value and {model.other} for another option's.
# A function of the model is always asked, and may return "".
Words = str | Callable[[Any], str]


@dataclass(frozen=True, kw_only=True)
class Declaration:
    default: object
    help: str  # for `--help`, and for the docstring of `evenpoint.fit`
    label: str  # of its field on the form
    hint: str = ""  # under that field, where {default} stands for the default
    section: Section
    words: Mapping[Topic, Words]  # for the study report
    about: About = About.ANY
    belongs_to: str = ""  # the option without which it means nothing
    not_with: tuple[str, ...] = ()
    suits_robust_regression: bool = False

    def as_field(self) -> Any:
        """A dataclass field that carries this declaration."""
        return field(default=self.default, metadata={"declaration": self})

    @property
    def expected(self) -> str:
        """What may follow its flag, in words."""
        return "a text"

    def parse(self, typed: str) -> object:
        """From the text after its flag. Raises ValueError."""
        return typed

    def tidy(self, name: str, value: object) -> object:
        """The value as the model keeps it."""
        return value

    def problems(self, name: str, value: object) -> Iterator[Message]:
        """What is wrong with the value itself, whatever the other options are."""
        yield from ()

    def shown(self, value: Any) -> str:
        """The value in a report."""
        return str(value)


@dataclass(frozen=True, kw_only=True)
class Switch(Declaration):
    default: bool = False


@dataclass(frozen=True, kw_only=True)
class Choice(Declaration):
    default: str
    choices: Mapping[str, str]  # each with its label on the form. "" stands for none, and is never typed

    @property
    def typed_choices(self) -> list[str]:
        return [choice for choice in self.choices if choice]

    @property
    def expected(self) -> str:
        return f"one of {', '.join(self.typed_choices)}"

    def parse(self, typed: str) -> str:
        if typed not in self.typed_choices:
            raise ValueError(typed)
        return typed

    def problems(self, name: str, value: object) -> Iterator[Message]:
        if not isinstance(value, str) or value not in self.choices:
            yield problem(
                "model_option_not_a_choice",
                "{option} is one of {choices}, not {given}.",
                option=option(name),
                choices=", ".join(self.typed_choices),
                given=quoted(value),
            )


@dataclass(frozen=True, kw_only=True)
class Number(Declaration):
    default: float | None = None

    @property
    def expected(self) -> str:
        return "a number"

    def parse(self, typed: str) -> float:
        return float(typed)

    def shown(self, value: float) -> str:
        return number(value, 2)


@dataclass(frozen=True, kw_only=True)
class WholeNumber(Declaration):
    default: int
    between: tuple[int, int] | None = None  # both ends are allowed

    @property
    def expected(self) -> str:
        return "a whole number"

    def parse(self, typed: str) -> int:
        return int(typed)

    def problems(self, name: str, value: object) -> Iterator[Message]:
        if not self.between:
            if not isinstance(value, Integral):
                yield problem("model_option_not_whole", "{option} is a whole number.", option=option(name))
            return
        least, most = self.between
        if not (isinstance(value, Integral) and least <= int(value) <= most):
            yield problem(
                "model_option_out_of_range",
                "{option} is a whole number from {least} to {most:,}.",
                option=option(name),
                least=least,
                most=most,
            )


@dataclass(frozen=True, kw_only=True)
class Names(Declaration):
    """A list of names, or one text with commas between them."""

    default: tuple[str, ...] = ()

    def spelt(self, name: str) -> str:
        raise NotImplementedError

    def tidy(self, name: str, value: object) -> tuple[str, ...]:
        if not value:
            return ()
        if isinstance(value, str):
            value = value.split(",")
        if not isinstance(value, Iterable):
            raise InputError(
                problem(
                    "model_option_not_names",
                    "{option} takes names, separated by commas, not {given}.",
                    option=option(name),
                    given=quoted(value),
                )
            )
        names = [self.spelt(str(given).strip()) for given in value]
        return tuple(dict.fromkeys(filter(None, names)))  # each once, in the order given

    def shown(self, value: tuple[str, ...]) -> str:
        return listed(value)


@dataclass(frozen=True, kw_only=True)
class TermNames(Names):
    longest: int  # the most characters that the form takes

    def spelt(self, name: str) -> str:
        return name.upper()


@dataclass(frozen=True, kw_only=True)
class VariableNames(Names):
    """Of what is known about the people. The form offers those that the study has."""

    def spelt(self, name: str) -> str:
        return name.lower()


def option(name: str, value: str = "") -> Option:
    """For a message, from the name that `evenpoint.fit` takes."""
    return Option(name.replace("_", "-"), value)


def flag(name: str) -> str:
    return f"--{option(name).name}"
