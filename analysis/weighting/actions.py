"""Give a study weights of its own, or take them away. Those that were imported are never overwritten."""

import json

import pandas as pd
from django.db import transaction
from django.utils import timezone

from analysis.audit_events import WeightsLoaded, WeightsRaked, WeightsRemoved
from analysis.weighting.raking import design_effect, rake, trimmed
from analysis.weighting.standing import checksum, margins_to
from analysis.weighting.weights_file import read_weights
from fieldwork.actions.audit import audit
from fieldwork.actions.population import set_population
from fieldwork.dataset.pseudonyms import PERSON, pseudonyms
from fieldwork.models import Study, User, Weight
from fieldwork.queries.loading import load_usable_people
from fieldwork.sampling.sample import Population
from groundwork.database import insert_rows
from groundwork.errors import InputError
from groundwork.source import Source


def _people(study: Study) -> pd.DataFrame:
    if (people := load_usable_people(study)).empty:
        raise InputError("There are no usable interviews to weight yet.")
    return people


@transaction.atomic
def _store(
    study: Study,
    weights: pd.Series,
    origin: WeightsRaked | WeightsLoaded,
    how: dict[str, object],
    by: User | None,
) -> None:
    study.lock()
    ids = dict(study.interviews.filter(status="complete").values_list("code", "id"))
    Weight.objects.filter(interview__study=study).delete()
    insert_rows(
        Weight, ["interview", "value"], [(ids[code], own) for code, own in weights.items() if code in ids]
    )
    study.weighting = how | {
        "origin": origin.detail(),
        "at": timezone.now().isoformat(),
        "people": len(weights),
        "design_effect": design_effect(weights.to_numpy()),
    }
    study.save(update_fields=["weighting"])
    audit(study=study, by=by, event=origin)


def rake_weights(
    *,
    study: Study,
    population: Population | None,
    lowest: float | None,
    highest: float | None,
    by: User | None,
) -> None:
    """With no `population`, to the study's own. A study that has none keeps the one that is given."""
    population = population or study.population
    if not population:
        raise InputError("The study has no population table yet. Give one.")
    people = _people(study)
    margins = margins_to(population, study, people)
    weights = trimmed(rake(margins), lowest, highest)
    origin = WeightsRaked(variables=list(population), lowest=lowest, highest=highest)
    with transaction.atomic():
        if not study.population:
            set_population(study=study, population=population, with_quotas=False, by=by)
        how: dict[str, object] = {
            "population": json.dumps(population),
            "studys_population": study.margins,
            "lowest": lowest,
            "highest": highest,
            "checksum": checksum(people, margins),
        }
        _store(study, pd.Series(weights, people["interview"]), origin, how, by)


def load_weights(*, study: Study, source: Source, sheet: str = "", by: User | None) -> None:
    people = _people(study)
    everyone = dict(study.interviews.values_list("code", "respondent"))
    disguised = pseudonyms(everyone, PERSON, study.seed)
    others = [
        *everyone,
        *everyone.values(),
        *disguised.values(),
        *study.sample.values_list("code", flat=True),
    ]
    weights = read_weights(source, sheet, people.assign(pseudonym=people["interview"].map(disguised)), others)
    _store(study, weights, WeightsLoaded(file=source.name), {}, by)


@transaction.atomic
def remove_weights(*, study: Study, by: User | None) -> None:
    study.lock()
    Weight.objects.filter(interview__study=study).delete()
    study.weighting = {}
    study.save(update_fields=["weighting"])
    audit(study=study, by=by, event=WeightsRemoved())
