"""One part of a design, described for a reader: balance, D-error and sample size."""

import math
from dataclasses import dataclass

import numpy as np

from fieldwork.designs.assessment import (
    USUAL,
    Assumptions,
    ctto_sample_size,
    d_error,
    dce_sample_size,
    design_rows,
    to_recruit,
)
from fieldwork.designs.spread import Spread, spread_of
from fieldwork.protocol.checks.designs import design_problems
from fieldwork.protocol.instrument import Instrument, dominates
from fieldwork.protocol.schema import Design, Procedure, Protocol
from fieldwork.protocol.states import as_levels
from groundwork.errors import InputError

# About the precision of a study of 1,000 people: in utility for cTTO, on the logit's scale for choices.
USUAL_MARGIN = {"ctto": 0.04, "dce": 0.2}


@dataclass(frozen=True)
class Review:
    part: str
    blocks: int
    tasks: int
    d_error: float | None  # None where some main effect cannot be estimated
    has_priors: bool
    level_counts: list[tuple[str, list[int]]]
    block_severity: tuple[float, float]  # the lowest and highest mean level sum of a block
    dominated_pairs: int
    mean_overlap: float
    margin: float
    assumed: Assumptions
    people: int | None  # whose answers can be used
    recruits: int | None
    spread: Spread | None  # for cTTO


def margin_for(part: str, margin: float | None) -> float:
    margin = USUAL_MARGIN[part] if margin is None else margin
    if not 0.0001 <= margin <= 10:
        raise InputError("The margin must be between 0.0001 and 10.")
    return margin


def review(
    part: str,
    blocks: list[str],
    instrument: Instrument,
    priors: np.ndarray,
    margin: float | None = None,
    assumed: Assumptions = USUAL,
) -> Review:
    margin = margin_for(part, margin)
    design = Design().model_copy(update={part: tuple(blocks)})
    procedure = Procedure.model_validate({"tasks": part})
    problems = list(design_problems(Protocol(instrument=instrument, design=design, interview=procedure)))
    if problems:
        raise InputError(*problems)
    by_block = [as_levels(block.replace("/", " ").split(), instrument) for block in blocks]
    levels = np.vstack(by_block)
    severity = [float(block.sum(axis=1).mean()) for block in by_block]
    pairs = [pair for block in design.dce_blocks for pair in block]
    rows = design_rows(design, part, instrument, priors)
    error = d_error(rows)
    if pairs:
        people = dce_sample_size(design, instrument, priors, margin)
    else:
        people = ctto_sample_size(design, instrument, margin, assumed)
    return Review(
        part=part,
        blocks=len(blocks),
        tasks=len(rows),
        d_error=None if math.isinf(error) else error,
        has_priors=bool(priors.any()),
        level_counts=[
            (dimension.code.upper(), np.bincount(column, minlength=dimension.levels + 1)[1:].tolist())
            for dimension, column in zip(instrument.dimensions, levels.T, strict=True)
        ],
        block_severity=(min(severity), max(severity)),
        dominated_pairs=sum(dominates(a, b) or dominates(b, a) for a, b in pairs),
        mean_overlap=float((levels[::2] == levels[1::2]).sum(axis=1).mean()) if pairs else 0.0,
        margin=margin,
        assumed=assumed,
        people=people,
        recruits=people and to_recruit(people, assumed.loss),
        spread=None if pairs else spread_of(by_block, instrument),
    )
