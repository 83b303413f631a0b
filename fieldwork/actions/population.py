import json

from fieldwork.actions.audit import audit
from fieldwork.actions.studies import change_protocol, held_for_editing
from fieldwork.audit_events import PopulationLoaded
from fieldwork.models import Study, User
from fieldwork.protocol.files import build_protocol
from fieldwork.sampling.quotas import quotas_for, with_questions_for
from fieldwork.sampling.sample import Population
from groundwork.errors import InputError
from groundwork.phrases import counted, listed


def set_population(*, study: Study, population: Population, with_quotas: bool, by: User | None) -> str:
    """Returns what was done, in words."""
    with held_for_editing(study) as content:
        study.margins = json.dumps(population)
        study.save(update_fields=["margins"])
        audit(study=study, by=by, event=PopulationLoaded(variables=list(population)))
        done = f"Loaded the population's {listed(population)}."
        if not with_quotas:
            return done
        if study.draft:
            raise InputError("Mend or discard the protocol's draft first.")
        asking = with_questions_for(population, content)
        quotas = quotas_for(population, build_protocol(asking))
        change_protocol(study=study, protocol=build_protocol(asking | {"quotas": quotas}), by=by)
    done += f" The study now has {counted(len(quotas), 'quota')}."
    new_questions = asking["questions"][len(content["questions"]) :]
    added = [question["name"] for question in new_questions]
    if added:
        done += f" Interviews now begin by asking for {listed(added)}: word that under each language."
    return done
