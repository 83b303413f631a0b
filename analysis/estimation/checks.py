"""Name the cause when a model cannot be estimated. An unsound fit never gives numbers."""

import numpy as np

from analysis.estimation.forms import MainEffects
from analysis.estimation.likelihood import Likelihood
from analysis.estimation.newton import NotConverged
from analysis.estimation.parts import CellPart
from fieldwork.protocol.states import typical_states
from groundwork.errors import InputError
from groundwork.messages import Message, Option, note, problem
from groundwork.phrases import counted, listed

FEWEST_PEOPLE = 10
FEWEST_ANSWERS_PER_PARAMETER = 3
NAMES_LISTED = 8


class Unestimable(InputError):
    """The data cannot determine this model."""


def _leading(names: list[str], direction: np.ndarray, share: float) -> str:
    size = np.abs(np.nan_to_num(direction))
    involved = [name for name, own in zip(names, size, strict=True) if own >= share * size.max()]
    return listed(involved if len(involved) <= NAMES_LISTED else [*involved[:NAMES_LISTED], "others"])


def _refuse_if_confounded(design: np.ndarray, names: list[str], remedy: str) -> None:
    cross = design.T @ design
    if never := [name for name, size in zip(names, cross.diagonal(), strict=True) if size == 0]:
        raise Unestimable(
            f"{listed(never)} cannot be estimated: it is never shown, or never differs within a pair. {remedy}"
        )
    sizes = np.linalg.eigvalsh(cross)
    if len(sizes) and sizes[0] < 1e-10 * sizes[-1]:
        together = _leading(names[::-1], np.linalg.eigh(cross)[1][::-1, 0], share=0.05)
        raise Unestimable(f"{together} cannot be told apart in the states that were shown. {remedy}")


def _anywhere(form: MainEffects) -> np.ndarray:
    """The Jacobian at no special point."""
    return form.jacobian(form.nearest(np.linspace(0.1, 0.5, len(form.columns))))


def refuse_redundant_terms(form: MainEffects) -> None:
    """Those that no choice of states could estimate."""
    instrument = form.instrument
    if not form.extras or form.columns[form.effects :] == ["INTERCEPT"]:
        return
    # A large instrument's sample of states would miss the mildest and the worst.
    rng, top = np.random.default_rng(0), np.array(instrument.levels)
    ends = np.sort(rng.integers(1, top.max() + 1, (2, 3000, 1)), axis=0)
    narrow = np.minimum(rng.integers(ends[0], ends[1] + 1, (3000, len(top))), top)
    x = form.design(np.vstack([typical_states(instrument), narrow])) @ _anywhere(form)
    first, cross = len(form.names) - len(form.extras), x.T @ x
    for place, name in enumerate(form.names[first:], first):
        if not cross[place, place]:
            raise Unestimable(f"{name} cannot be estimated: it is 0 in every state of {instrument.name}.")
        made_of = np.linalg.solve(cross[:place, :place], cross[:place, place])
        if cross[place, place] - cross[place, :place] @ made_of < 1e-9 * cross[place, place]:
            raise Unestimable(
                f"{name} can never be estimated beside {_leading(form.names[:place], made_of, share=1e-6)}: in every "
                "state it follows from them, so no further data would help. Leave it out"
                + (f", or use its square, {name}^2." if name[0] == "K" and name.isalnum() else ".")
            )


def check_before_fitting(likelihood: Likelihood) -> None:
    sample, form, count = likelihood.sample, likelihood.form, len(likelihood.names) - likelihood.of_anchor
    refuse_redundant_terms(form)
    if sample.counts["people"] < FEWEST_PEOPLE or sample.rows < FEWEST_ANSWERS_PER_PARAMETER * count:
        raise Unestimable(
            f"There is too little data: {counted(sample.rows, 'answer')} from "
            f"{counted(sample.counts['people'], 'person', 'people')}. This model has {count} parameters, and needs at "
            f"least {FEWEST_ANSWERS_PER_PARAMETER * count} answers from {FEWEST_PEOPLE} people."
        )
    design = np.vstack([part.design[:, : len(form.columns)] for part in sample.parts]) @ _anywhere(form)
    _refuse_if_confounded(design, form.names, "Collect more blocks, or use a simpler model.")
    for part in [sample.ctto, *sample.parts]:
        if isinstance(part, CellPart) and part is not sample.anchor and len(part.own_names) > 1:
            shifts = part.design[:, len(form.columns) :]
            _refuse_if_confounded(
                shifts, part.own_names[: shifts.shape[1]], "Leave out one of the covariates."
            )
            _refuse_if_confounded(part.scale_design, part.scale_names, "Use a simpler model of the variance.")
    if (
        sample.ctto
        and np.ptp(np.arctan(sample.ctto.answers.low)) == np.ptp(np.arctan(sample.ctto.answers.high)) == 0
    ):
        raise Unestimable("Every cTTO answer is the same, so there is nothing to fit.")
    if sample.model.random_intercept and sample.ctto and np.bincount(sample.ctto.person).max() < 2:
        raise Unestimable("A random intercept needs people with more than one cTTO value.")
    if sample.model.mixed and np.bincount(sample.parts[0].person).max() < 2:
        raise Unestimable("A panel mixed logit needs people who made more than one choice.")


def _classes_diverge() -> Message:
    cause = problem(
        "classes_diverge",
        "The fit did not converge: a class empties, or its people answer without error, as non-traders do.",
    )
    return cause.with_advice(
        note(
            "use_fewer_classes",
            "Use fewer classes, more {starts}, or a cleaning rule.",
            starts=Option("starts"),
        )
    )


def _mixed_logit_diverges(moving: str) -> Message:
    cause = problem(
        "mixed_logit_diverges",
        "The fit did not converge: the estimates of {moving} keep moving. "
        "These choices say too little about how people differ.",
        moving=moving,
    )
    return cause.with_advice(
        note(
            "use_fewer_random_terms",
            "Use fewer terms under {mixed}, no correlations, or more {draws}.",
            mixed=Option("mixed"),
            draws=Option("draws"),
        )
    )


def explain(failure: NotConverged, likelihood: Likelihood) -> Unestimable:
    names, estimates = likelihood.names, dict(zip(likelihood.names, failure.parameters, strict=True))
    moving = _leading(names, failure.direction, share=0.3)
    cells = likelihood.sample.ctto if "LNSIGMA" in names else None
    log_sd = cells.scale_design @ [estimates[name] for name in cells.scale_names] if cells else np.zeros(1)
    if likelihood.sample.model.classes > 1:
        return Unestimable(_classes_diverge())
    if estimates.get("LNSIGMA_PERSON", 0) < -6:
        cause = "people's answers share no level of their own, so the random intercept's SD goes to 0. Leave it out"
    elif log_sd.min() < -6:
        cause = "the cTTO answers to some states have no spread around the model, so their SD goes to 0"
    elif estimates.get("LNTHETA", 0) > 4:
        cause = "the choices do not favour states with better cTTO values. Left and right may be reversed"
    elif estimates.get("LNTHETA", 0) < -6:
        cause = "the choices are predicted without error (separation), so their scale goes to 0"
    elif likelihood.sample.model.mixed:
        return Unestimable(_mixed_logit_diverges(moving))
    else:
        cause = (
            f"the estimates of {moving} keep moving. The usual cause is separation: every choice with that level "
            "goes one way, or every answer is censored. Collect more data, or use a simpler model"
        )
    return Unestimable(f"The fit did not converge: {cause}.")
