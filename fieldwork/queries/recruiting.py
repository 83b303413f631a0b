"""What a device is told for recruiting: its interviewer's list, and how full the quotas are."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from django.utils import timezone

from fieldwork.models import Member, Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.protocol.schema import Arm, Protocol, Quota
from fieldwork.queries.belonging import real_interviews
from fieldwork.queries.places import those_who_count, traits_of
from fieldwork.queries.sample_list import held_attempts, people_of
from fieldwork.sampling.categories import AgeBand, Categories, age_band
from fieldwork.sampling.quotas import answers_of, band_of, quota_counts
from groundwork.phrases import words


def _the_interviewers_arm(protocol: Protocol) -> Arm:
    """Among several, chance assigns people, so nobody can recruit for one. It is then an arm with no quotas."""
    if len(protocol.interviewed_arms) == 1:
        return protocol.arm(protocol.interviewed_arms[0])
    return protocol.arm("")


class _Traits:
    """What tells the quotas apart. Ages are cut wherever any quota's range begins or ends."""

    def __init__(self, protocol: Protocol) -> None:
        quotas = [*protocol.quotas, *_the_interviewers_arm(protocol).quotas]
        bands = list(filter(None, [band_of(quota) for quota in quotas]))
        edges = sorted(
            {
                protocol.lowest_age,
                *(band.low for band in bands),
                *(band.high + 1 for band in bands if band.high is not None),
            }
        )
        self._ages = [*(AgeBand(low, after - 1) for low, after in pairwise(edges)), AgeBand(edges[-1], None)]
        names = dict.fromkeys(name for quota in quotas for name in answers_of(quota))
        self._categories = {name: Categories(protocol, name) for name in names}
        wording = next(iter(protocol.languages.values())).questions
        self.options = {"age": {str(band): str(band) for band in self._ages}} if bands else {}
        self.options |= {name: wording[name].options for name in names}

    def wanted_by(self, quota: Quota) -> dict[str, list[str]]:
        """For each trait that it bears on, the options that count for it."""
        wanted = {name: [answer] for name, answer in answers_of(quota).items()}
        band = band_of(quota)
        if band:
            wanted["age"] = [str(ages) for ages in self._ages if band.includes(ages)]
        return wanted

    def of(self, strata: Mapping[str, str]) -> dict[str, str]:
        found = {
            name: known.code_of(strata[name]) for name, known in self._categories.items() if name in strata
        }
        band = age_band(strata.get("age", ""))
        if band:
            found["age"] = next((str(ages) for ages in self._ages if ages.includes(band)), "")
        return {name: code for name, code in found.items() if code in self.options.get(name, ())}


def _quotas(study: Study, traits: _Traits) -> list[dict[str, object]]:
    arm = _the_interviewers_arm(study.protocol)
    if not (study.protocol.quotas or arm.quotas):
        return []
    usable = those_who_count(study, real_interviews(study))
    of_the_study = _filled(study.protocol.quotas, usable, traits)
    return of_the_study + _filled(arm.quotas, usable.filter(arm=arm.name), traits)


def _filled(quotas: Sequence[Quota], usable: InterviewQuerySet, traits: _Traits) -> list[dict[str, object]]:
    if not quotas:
        return []
    return [
        {
            "name": quota.name,
            "done": done,
            "target": quota.target,
            "when": traits.wanted_by(quota),
        }
        for quota, done in zip(quotas, quota_counts(quotas, traits_of(usable)), strict=True)
    ]


def recruiting_for(member: Member) -> dict[str, object]:
    study = member.study
    traits = _Traits(member.study.protocol)
    return {
        "at": timezone.now(),
        "traits": [
            {"name": name, "label": words(name), "options": list(options.items())}
            for name, options in traits.options.items()
        ],
        "quotas": _quotas(study, traits),
        "held_attempts": held_attempts(study).filter(by=member.user).count(),
        "list": [
            {
                "code": person.code,
                "strata": [value for _, value in sorted(person.strata.items())],
                "traits": traits.of(person.strata),
                "outcome": person.outcome,
                "has_interview": person.has_interview,
                "attempts": person.attempts,
                "at": person.last_attempt,
                "appointment": person.appointment,
            }
            for person in people_of(study, study.sample.filter(assigned_to=member))
            if person.entry
        ],
    }
