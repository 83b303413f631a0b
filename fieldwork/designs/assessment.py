"""How much a design can tell: its D-error and the sample it needs, for main effects."""

import math

import numpy as np

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Design
from fieldwork.protocol.states import as_levels, dummies
from groundwork.arrays import Z_95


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
    design: Design, instrument: Instrument, margin: float, sd: float = 0.5, correlation: float = 0.5
) -> int | None:
    """People needed for every coefficient's 95% interval to be within ±margin, by least squares.

    `correlation` is that between two answers of one person. The default figures are Norway's.
    """
    blocks = [dummies(as_levels(block, instrument), instrument) for block in design.ctto_blocks]
    if math.isinf(d_error(np.vstack(blocks))):
        return None
    cross = np.mean([x.T @ x for x in blocks], axis=0)
    shared = np.mean([np.outer(x.sum(axis=0), x.sum(axis=0)) for x in blocks], axis=0)
    bread = np.linalg.inv(cross)
    per_person = sd**2 * bread @ ((1 - correlation) * cross + correlation * shared) @ bread
    return _people_for(per_person, margin)


def dce_sample_size(design: Design, instrument: Instrument, priors: np.ndarray, margin: float) -> int | None:
    """The same for the logit's coefficients, with the margin on the logit's scale."""
    rows = design_rows(design, "dce", instrument, priors)
    if math.isinf(d_error(rows)):
        return None
    return _people_for(np.linalg.inv(rows.T @ rows / len(design.dce)), margin)


def _people_for(covariance_per_person: np.ndarray, margin: float) -> int:
    return math.ceil(covariance_per_person.diagonal().max() * (Z_95 / margin) ** 2)
