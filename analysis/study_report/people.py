"""The study report on who the respondents were."""

from dataclasses import replace

import pandas as pd
from django.utils.text import capfirst

from analysis.estimation.result import Fit
from analysis.modelling.exhibits.people import included
from analysis.modelling.runs import Run
from analysis.study_report.checklist import Item
from analysis.study_report.draft import Draft
from analysis.study_report.loading import Fieldwork
from analysis.study_report.samples import of_one_sample, titled
from analysis.weighting.standing import StudyWeights
from fieldwork.sampling.population import against_population, margins
from fieldwork.sampling.sample import Sample
from fieldwork.sampling.tables import population_table
from groundwork.documents.model import Layout, Table
from groundwork.phrases import counted_people


def respondents(draft: Draft, work: Fieldwork, run: Run) -> None:
    draft.section("The respondents")
    fit = run.fit
    result = "The model" if fit.is_latent else "The value set"
    is_described = not run.raw
    for name, sample in work.samples.items():
        people = _fitted_people(fit, sample)
        completed = "completed the questionnaire online" if sample.all_online else "completed an interview"
        draft.say(
            f"{counted_people(len(sample.complete.interviews))} {completed}. "
            f"{result} rests on the answers of {len(people):,}.",
            lead=capfirst(name),
        )
        characteristics = included(of_one_sample(run, sample))
        if characteristics and work.any_online:
            characteristics = replace(characteristics, title=titled("Characteristics", name))
        if _has_age_or_sex(people):
            draft.table(characteristics, Item.RESPONDENTS)
        else:
            draft.table(characteristics)
            is_described = is_described and people.empty
    draft.ask("respondents", Item.RESPONDENTS, is_needed=not is_described)

    if not fit.model.weights:
        _against_population(draft, work, fit, work.sample)
        draft.say(f"{result} is unweighted.")
    elif work.study.weighting:
        # The weights keep the population that they were raked to, which the study may have replaced since.
        weighting = StudyWeights(work.study)
        _against_population(draft, work, fit, replace(work.sample, population=weighting.population))
        draft.say(f"{weighting.summary} {weighting.out_of_date}".strip(), lead="Weights")
    else:
        _against_population(draft, work, fit, work.sample)
        draft.say(f"{result} uses the sampling weights that came with the data.")


def _fitted_people(fit: Fit, sample: Fieldwork) -> pd.DataFrame:
    """Indexed by their places in the fit."""
    people = fit.dataset.interviews.reset_index(drop=True)
    return people[(fit.weights > 0) & people["interview"].isin(sample.everything.interviews["interview"])]


def _has_age_or_sex(people: pd.DataFrame) -> bool:
    return bool(people["age"].notna().any() or (people["sex"] != "").any())


def _against_population(draft: Draft, work: Fieldwork, fit: Fit, sampling: Sample) -> None:
    if not sampling.population:
        draft.lacks(
            "The sample against the population: load a population table under Data, Weights", Item.RESPONDENTS
        )
        return
    for name, sample in work.samples.items():
        people = _fitted_people(fit, sample)
        if people.empty:  # as when a model of choices alone leaves the interviewed sample out
            continue
        groups = margins(people, sampling, work.study.protocol)
        weights = fit.weights[people.index] if fit.model.weights else None
        table = Table(
            [population_table(groups, weights)],
            title=f"{capfirst(name) or 'The sample'} against the population",
            how="Shares are among the people whose group is known.",
            layout=Layout.LABELLED,
            unrounded=against_population(groups, weights),
        )
        draft.table(table, Item.RESPONDENTS)
