"""A model: options that go together."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass

from analysis.estimation.options.catalogue import DECLARATIONS, Options
from analysis.estimation.options.conflicts import problems_with
from analysis.estimation.options.declaration import Topic, flag
from groundwork.errors import InputError


@dataclass(frozen=True)
class Model(Options):
    """What to fit. The default is the main-effects hybrid (Ramos-Goñi 2018), in which both tasks share β:

        cTTO:    1 − value = x'β + σε                          ε normal or logistic
        choice:  P(left) = F((x_right − x_left)'β / θ)         F logistic or normal

    x holds a state's dummies against level 1, and any extra terms. Censoring and intervals replace a value's
    density by the probability of its interval. Raises InputError for options that make no sense.
    """

    def __post_init__(self) -> None:
        for name, declared in DECLARATIONS.items():
            # A frozen dataclass can only be changed this way.
            object.__setattr__(self, name, declared.tidy(name, getattr(self, name)))
        problems = problems_with(self)
        if problems:
            raise InputError(*problems)

    @property
    def flags(self) -> str:
        return as_flags(self.chosen)

    @property
    def errors_in_words(self) -> str:
        if self.bootstrap:
            return f"bootstrap of people, {self.bootstrap:,} draws"
        kinds = {
            "clustered": "clustered by person",
            "information": "observed information",
            "opg": "outer product",
        }
        return kinds.get(self.se, self.se)

    def words_on(self, topic: Topic) -> list[str]:
        """What the options say of this model, for a report."""
        sentences = []
        for name, declared in DECLARATIONS.items():
            words = declared.words.get(topic, "")
            if callable(words):
                sentences.append(words(self))
            elif name in self.chosen:
                sentences.append(words.format(value=declared.shown(getattr(self, name)), model=self))
        return [sentence for sentence in sentences if sentence]


def as_flags(options: Mapping[str, object]) -> str:
    """As they are typed after the `fit` command. An option that is off is left out."""
    words = []
    for name, value in options.items():
        if value is False or value == "":
            continue
        words.append(flag(name))
        if isinstance(value, list | tuple):
            words.append(",".join(value))
        elif value is not True:
            words.append(str(value))
    return shlex.join(words)
