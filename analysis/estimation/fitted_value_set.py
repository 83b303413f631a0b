"""A fit's value set, in the same form as a published one."""

from dataclasses import replace

import numpy as np

from analysis.estimation.result import Fit
from analysis.value_sets.definition import defined
from analysis.value_sets.instruments import is_out_of_order, standard_named
from analysis.value_sets.places import can_be_listed
from analysis.value_sets.terms import reads_two_ways
from analysis.value_sets.value_set import LATENT, LOWEST_UTILITY, ValueSet
from groundwork.errors import InputError


def fitted_value_set(fit: Fit, name: str = "the fit") -> ValueSet:
    """Without its standard errors."""
    if fit.is_latent:
        raise InputError(f"This fit {LATENT}")
    form, losses = fit.form, fit.value_set[0]
    instrument, standard = form.instrument, standard_named(form.instrument.name)
    by_dimension = np.split(losses[: form.effects], np.cumsum(np.array(instrument.levels) - 1)[:-1])

    def beyond_doubt(term: str) -> str:
        return "*".join("#" * reads_two_ways(part, instrument) + part for part in term.split("*"))

    content = {
        "instrument": instrument.name
        + ", modified" * bool(standard and standard.dimensions != instrument.dimensions),
        "method": f"fit {fit.model.flags}".rstrip()[:1000],
        "source": "Estimated with Evenpoint.",
        **({"simulated": True} if fit.dataset.is_simulated else {}),
        **({"own_order": True} if is_out_of_order(instrument) else {}),
        "levels": {
            code: [0, *own.tolist()] for code, own in zip(instrument.codes, by_dimension, strict=True)
        },
        "terms": {
            beyond_doubt(term.name): loss
            for term, loss in zip(form.extras, losses[form.effects :].tolist(), strict=True)
        },
    }
    found = defined(content, name)
    return defined(content | {"scale": "utility"}, name) if found.values.min() < LOWEST_UTILITY else found


def with_errors(value_set: ValueSet, fit: Fit) -> ValueSet:
    return (
        replace(value_set, errors=fit.values["se"].to_numpy())
        if can_be_listed(value_set.instrument)
        else value_set
    )
