"""How much a design can tell: its D-error and the sample it needs, for main effects."""

import math
from dataclasses import dataclass

import numpy as np

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Design
from fieldwork.protocol.states import as_levels, dummies
from groundwork.arrays import Z_95
from groundwork.errors import InputError, quoted
from groundwork.tables.cells import as_number

LARGEST_VARIANCE = 10  # far above any study's: values from −1 to 1 have at most 1


@dataclass(frozen=True)
class Assumptions:
    """What a sample size rests on. The figures for cTTO are Norway's unless given."""

    variance: float = 0.25  # of one cTTO answer about its state's mean
    correlation: float = 0.5  # between two cTTO answers of one person
    loss: float = 0  # the share of those recruited whose answers cannot be used

    def __post_init__(self) -> None:
        problems = []
        if not 0 < self.variance <= LARGEST_VARIANCE:
            problems.append(f"The variance must be above 0 and at most {LARGEST_VARIANCE}, such as 0.25.")
        if not 0 <= self.correlation <= 1:
            problems.append("The correlation must be between 0 and 1.")
        if not 0 <= self.loss < 1:
            problems.append("The loss must be from 0% to below 100%. Write a fifth as 20% or 0.2.")
        if problems:
            raise InputError(*problems)

    @classmethod
    def given(cls, variance: float | None, correlation: float | None, loss: str | None) -> "Assumptions":
        """From a user, who may leave any out. The loss is a percentage only if it has the sign."""
        figures = {"variance": variance, "correlation": correlation, "loss": _share(loss) if loss else None}
        return cls(**{name: figure for name, figure in figures.items() if figure is not None})


def _share(loss: str) -> float:
    text = loss.strip()
    try:
        return as_number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f"The loss {quoted(loss)} is not a number. Write a fifth as 20% or 0.2.") from None


USUAL = Assumptions()


def choice_rows(
    left: np.ndarray, right: np.ndarray, instrument: Instrument, priors: np.ndarray
) -> np.ndarray:
    """Rows whose cross-product is the logit's information. Priors are disutilities on the logit's scale."""
    difference = dummies(right, instrument) - dummies(left, instrument)
    return difference / (2 * np.cosh(difference @ priors / 2))[:, None]


def design_rows(design: Design, part: str, instrument: Instrument, priors: np.ndarray) -> np.ndarray:
    if part == "ctto":
        return dummies(as_levels([s for block in design.ctto_blocks for s in block], instrument), instrument)
    lefts, rights = zip(*(pair for block in design.dce_blocks for pair in block), strict=True)
    return choice_rows(as_levels(lefts, instrument), as_levels(rights, instrument), instrument, priors)


def d_error(rows: np.ndarray) -> float:
    """det(information)^(-1/K) with each task answered once; infinite where a term cannot be estimated."""
    if np.linalg.matrix_rank(rows) < rows.shape[1]:
        return math.inf
    return math.exp(-np.linalg.slogdet(rows.T @ rows)[1] / rows.shape[1])


def ctto_sample_size(
    design: Design, instrument: Instrument, margin: float, assumed: Assumptions = USUAL
) -> int | None:
    """People needed for every coefficient's 95% interval to be within ±margin, by least squares."""
    blocks = [dummies(as_levels(block, instrument), instrument) for block in design.ctto_blocks]
    if math.isinf(d_error(np.vstack(blocks))):
        return None
    cross = np.mean([x.T @ x for x in blocks], axis=0)
    shared = np.mean([np.outer(x.sum(axis=0), x.sum(axis=0)) for x in blocks], axis=0)
    bread = np.linalg.inv(cross)
    meat = (1 - assumed.correlation) * cross + assumed.correlation * shared
    per_person = assumed.variance * bread @ meat @ bread
    return _people_for(per_person, margin)


def dce_sample_size(design: Design, instrument: Instrument, priors: np.ndarray, margin: float) -> int | None:
    """The same for the logit's coefficients, with the margin on the logit's scale."""
    rows = design_rows(design, "dce", instrument, priors)
    if math.isinf(d_error(rows)):
        return None
    return _people_for(np.linalg.inv(rows.T @ rows / len(design.dce)), margin)


def to_recruit(usable: int, loss: float) -> int:
    return math.ceil(round(usable / (1 - loss), 6))  # rounded, or 100 with a loss of 0.9 would give 1,001


def _people_for(covariance_per_person: np.ndarray, margin: float) -> int:
    return math.ceil(covariance_per_person.diagonal().max() * (Z_95 / margin) ** 2)
