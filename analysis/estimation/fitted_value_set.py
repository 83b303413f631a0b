"""A fit's value set, in the same form as a published one."""

from dataclasses import replace

import numpy as np

from analysis.estimation.result import Fit
from analysis.value_sets.definition import defined
from analysis.value_sets.instruments import is_out_of_order, standard_named
from analysis.value_sets.places import can_be_listed
from analysis.value_sets.terms import reads_two_ways
from analysis.value_sets.value_set import LATENT, LOWEST_UTILITY, ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError


def fitted_value_set(fit: Fit, name: str = "the fit") -> ValueSet:
    """Without its standard errors."""
    if fit.is_latent:
        raise InputError(f"This fit {LATENT}")
    content = _as_in_a_file(fit)
    found = defined(content, name)
    if found.values.min() < LOWEST_UTILITY:  # or else a reader of the file would take it for latent
        return defined(content | {"scale": "utility"}, name)
    return found


def _as_in_a_file(fit: Fit) -> dict[str, object]:
    form = fit.form
    instrument = form.instrument
    instrument_name = instrument.name
    standard = standard_named(instrument.name)
    if standard and standard.dimensions != instrument.dimensions:
        instrument_name += ", modified"
    content: dict[str, object] = {
        "instrument": instrument_name,
        "method": f"fit {fit.model.flags}".rstrip()[:1000],
        "source": "Estimated with Evenpoint.",
    }
    for message in fit.messages:
        if message.has_code("arms_pooled"):  # the file travels without the fit's notes
            content["source"] = f"Estimated with Evenpoint. {message.without_advice().sentence()}"
    if fit.dataset.is_simulated:
        content["simulated"] = True
    if is_out_of_order(instrument):
        content["own_order"] = True

    of_levels, of_terms = np.split(fit.value_set.values, [form.effects])
    dimension_ends = np.cumsum(np.array(instrument.levels) - 1)
    by_dimension = np.split(of_levels, dimension_ends[:-1])
    content["levels"] = {
        code: [0, *losses.tolist()] for code, losses in zip(instrument.codes, by_dimension, strict=True)
    }
    content["terms"] = {
        _beyond_doubt(term.name, instrument): loss
        for term, loss in zip(form.extras, of_terms.tolist(), strict=True)
    }
    return content


def _beyond_doubt(term: str, instrument: Instrument) -> str:
    """With a # before any factor that could also be read as a dimension's level."""
    factors = [f"#{factor}" if reads_two_ways(factor, instrument) else factor for factor in term.split("*")]
    return "*".join(factors)


def with_errors(value_set: ValueSet, fit: Fit) -> ValueSet:
    if not can_be_listed(value_set.instrument):
        return value_set
    return replace(value_set, errors=fit.values["se"].to_numpy())
