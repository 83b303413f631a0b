"""Name the cause when a model cannot be estimated. An unsound fit never gives numbers."""

import numpy as np

from analysis.estimation.forms import MainEffects
from analysis.estimation.newton import NotConverged
from analysis.estimation.sample import Sample
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import typical_states
from groundwork.errors import InputError
from groundwork.messages import Message, Option, note, problem
from groundwork.phrases import counted, counted_people, listed

FEWEST_PEOPLE = 10
FEWEST_ANSWERS_PER_PARAMETER = 3
NAMES_LISTED = 8
STATES_ADDED = 3000
# Beyond these, the log of an SD or a scale is on its way to infinity.
LOWEST_LOG_SCALE = -6
HIGHEST_LNTHETA = 4


class Unestimable(InputError):
    """The data cannot determine this model."""


def _leading(names: list[str], direction: np.ndarray, share: float) -> str:
    """Those whose part in this direction is at least a `share` of the largest."""
    sizes = np.abs(np.nan_to_num(direction))
    involved = [name for name, size in zip(names, sizes, strict=True) if size >= share * sizes.max()]
    if len(involved) > NAMES_LISTED:
        involved = [*involved[:NAMES_LISTED], "others"]
    return listed(involved)


def _refuse_if_confounded(design: np.ndarray, names: list[str], remedy: str) -> None:
    cross = design.T @ design
    never = [name for name, size in zip(names, cross.diagonal(), strict=True) if size == 0]
    if never:
        raise Unestimable(
            f"{listed(never)} cannot be estimated: it is never shown, or never differs within a pair. {remedy}"
        )
    sizes = np.linalg.eigvalsh(cross)
    if len(sizes) and sizes[0] < 1e-10 * sizes[-1]:
        flat_direction = np.linalg.eigh(cross).eigenvectors[:, 0]
        # The extra terms come last, and are the likeliest cause, so they are named first.
        together = _leading(names[::-1], flat_direction[::-1], share=0.05)
        raise Unestimable(f"{together} cannot be told apart in the states that were shown. {remedy}")


def _anywhere(form: MainEffects) -> np.ndarray:
    """The Jacobian at no special point."""
    return form.jacobian(form.nearest(np.linspace(0.1, 0.5, len(form.columns))))


def _states_of_every_kind(instrument: Instrument) -> np.ndarray:
    """A large instrument's typical states miss the mildest and the worst, so add some within narrow bands of levels."""
    rng = np.random.default_rng(0)
    top = np.array(instrument.levels)
    lowest, highest = np.sort(rng.integers(1, top.max() + 1, (2, STATES_ADDED, 1)), axis=0)
    narrow = np.minimum(rng.integers(lowest, highest + 1, (STATES_ADDED, len(top))), top)
    return np.vstack([typical_states(instrument), narrow])


def refuse_redundant_terms(form: MainEffects) -> None:
    """Those that no choice of states could estimate."""
    if all(term.name == "INTERCEPT" for term in form.extras):
        return
    x = form.design(_states_of_every_kind(form.instrument)) @ _anywhere(form)
    cross = x.T @ x
    for place in range(len(form.names) - len(form.extras), len(form.names)):
        name = form.names[place]
        if not cross[place, place]:
            raise Unestimable(
                f"{name} cannot be estimated: it is 0 in every state of {form.instrument.name}."
            )
        # Regress the term on those before it.
        made_of = np.linalg.solve(cross[:place, :place], cross[:place, place])
        unexplained = cross[place, place] - cross[place, :place] @ made_of
        if unexplained < 1e-9 * cross[place, place]:
            remedy = "Leave it out"
            if name.startswith("K") and name.isalnum():  # a count of dimensions, such as K45
                remedy += f", or use its square, {name}^2"
            raise Unestimable(
                f"{name} can never be estimated beside {_leading(form.names[:place], made_of, share=1e-6)}: in every "
                f"state it follows from them, so no further data would help. {remedy}."
            )


def check_before_fitting(sample: Sample, parameter_count: int) -> None:
    form = sample.form
    refuse_redundant_terms(form)
    people = sample.counts["people"]
    answers_needed = FEWEST_ANSWERS_PER_PARAMETER * parameter_count
    if people < FEWEST_PEOPLE or sample.rows < answers_needed:
        raise Unestimable(
            f"There is too little data: {counted(sample.rows, 'answer')} from {counted_people(people)}. "
            f"This model has {parameter_count} parameters, and needs at least {answers_needed} answers from "
            f"{FEWEST_PEOPLE} people."
        )
    design = np.vstack([part.design[:, : len(form.columns)] for part in sample.parts]) @ _anywhere(form)
    _refuse_if_confounded(design, form.names, "Collect more blocks, or use a simpler model.")
    for part in sample.parts:
        for own in part.own_designs():
            _refuse_if_confounded(own.columns, own.names, own.remedy)
    if (
        sample.ctto
        and _are_all_the_same(sample.ctto.answers.low)
        and _are_all_the_same(sample.ctto.answers.high)
    ):
        raise Unestimable("Every cTTO answer is the same, so there is nothing to fit.")
    for part in sample.parts:
        lack = part.lack()
        if lack:
            raise Unestimable(lack)


def _are_all_the_same(ends: np.ndarray) -> bool:
    return bool((ends == ends[0]).all())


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


def _lowest_log_sd(sample: Sample, estimates: dict[str, float]) -> float:
    """Of the cTTO errors, over the states."""
    if not sample.ctto or "LNSIGMA" not in estimates:
        return 0
    return (sample.ctto.scale_design @ [estimates[name] for name in sample.ctto.scale_names]).min()


def explain(failure: NotConverged, sample: Sample, names: list[str]) -> Unestimable:
    """`names` are those of the parameters."""
    if sample.model.classes > 1:
        return Unestimable(_classes_diverge())
    estimates = dict(zip(names, failure.parameters, strict=True))
    moving = _leading(names, failure.direction, share=0.3)
    if estimates.get("LNSIGMA_PERSON", 0) < LOWEST_LOG_SCALE:
        cause = "people's answers share no level of their own, so the random intercept's SD goes to 0. Leave it out"
    elif _lowest_log_sd(sample, estimates) < LOWEST_LOG_SCALE:
        cause = "the cTTO answers to some states have no spread around the model, so their SD goes to 0"
    elif estimates.get("LNTHETA", 0) > HIGHEST_LNTHETA:
        cause = "the choices do not favour states with better cTTO values. Left and right may be reversed"
    elif estimates.get("LNTHETA", 0) < LOWEST_LOG_SCALE:
        cause = "the choices are predicted without error (separation), so their scale goes to 0"
    elif sample.model.mixed:
        return Unestimable(_mixed_logit_diverges(moving))
    else:
        cause = (
            f"the estimates of {moving} keep moving. The usual cause is separation: every choice with that level "
            "goes one way, or every answer is censored. Collect more data, or use a simpler model"
        )
    return Unestimable(f"The fit did not converge: {cause}.")
