"""How full a study's quotas are, and the quotas that a population calls for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from fieldwork.protocol.schema import MOST_OPTIONS, Protocol, Quota
from fieldwork.protocol.texts import Content
from fieldwork.sampling.categories import AgeBand, Categories, age_band, folded, joint_parts
from fieldwork.sampling.sample import Population
from groundwork.errors import InputError, quoted
from groundwork.phrases import words

SEXES = {"female": "Women", "male": "Men", "other": "Other"}
MOST_QUOTAS = 100
LONGEST_NAME = 60


def band_of(quota: Quota) -> AgeBand | None:
    has_ages = quota.age_min is not None or quota.age_max is not None
    return AgeBand(quota.age_min or 0, quota.age_max) if has_ages else None


def answers_of(quota: Quota) -> dict[str, str]:
    return {
        name: answer
        for name, answer in (("sex", quota.sex), (quota.question, quota.answer))
        if name and answer
    }


def quota_counts(quotas: Iterable[Quota], people: Iterable[Mapping[str, Any]]) -> list[int]:
    """Each person has `age`, `sex` and their answers."""
    conditions = [(band_of(quota), answers_of(quota)) for quota in quotas]
    names = ["age", *{name for _, answers in conditions for name in answers}]
    # People who answered alike are counted together, since there are far fewer kinds than people.
    kinds = Counter(tuple(person.get(name) for name in names) for person in people)
    counts = [0] * len(conditions)
    for kind, people_of_kind in kinds.items():
        person = dict(zip(names, kind, strict=True))
        for position, (band, answers) in enumerate(conditions):
            if _meets(person, band, answers):
                counts[position] += people_of_kind
    return counts


def _meets(person: Mapping[str, Any], band: AgeBand | None, answers: dict[str, str]) -> bool:
    if any(person[name] != answer for name, answer in answers.items()):
        return False
    return not band or (person["age"] is not None and band.holds(person["age"]))


def new_quota(
    target: int, sex: str = "", band: AgeBand | None = None, answer: tuple[str, str, str] | None = None
) -> Content:
    """`answer` is a question, its option, and the option's wording."""
    quota: Content = {"name": "", "target": target}
    in_words = []
    if sex:
        quota["sex"] = sex
        in_words.append(SEXES[sex])
    if band:
        in_words.append(f"aged {band}")
    if answer:
        quota["question"], quota["answer"], wording = answer
        in_words.append(f"{words(quota['question'])}: {wording}")
    if band:
        quota["age_min"] = band.low
    if band and band.high is not None:
        quota["age_max"] = band.high
    name = ", ".join(in_words)
    quota["name"] = name[0].upper() + name[1:LONGEST_NAME]
    return quota


def _apportioned(total: int, shares: list[float]) -> list[int]:
    """Whole numbers that add up to the total: the largest remainders are rounded up."""
    counts = [int(total * share) for share in shares]
    by_remainder = sorted(range(len(shares)), key=lambda place: counts[place] - total * shares[place])
    for place in by_remainder[: total - sum(counts)]:
        counts[place] += 1
    return counts


def rescaled(quotas: list[Content], old_target: int, new_target: int) -> list[Content]:
    """Quotas on the same variables are rounded together, so a set that made up the old target makes up the new."""
    sets = defaultdict(list)
    for place, stored in enumerate(quotas):
        quota = Quota.model_construct(**stored)
        sets[bool(band_of(quota)), *answers_of(quota)].append(place)
    targets: dict[int, int] = {}
    for places in sets.values():
        total = sum(quotas[place]["target"] for place in places)
        shares = [quotas[place]["target"] / total for place in places]
        new_total = round(total * new_target / old_target)
        targets |= dict(zip(places, _apportioned(new_total, shares), strict=True))
    return [quota | {"target": max(1, targets[place])} for place, quota in enumerate(quotas)]


def _with_question(content: Content, name: str, categories: list[str]) -> Content:
    """A screening question, worded as the table has it."""
    codes = [re.sub(r"[^a-z0-9]+", "_", folded(category)).strip("_")[:32] for category in categories]
    if not all(codes) or len(set(codes)) < len(codes):
        codes = [str(number) for number in range(1, len(codes) + 1)]
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,27}", name) or not 2 <= len(codes) <= MOST_OPTIONS:
        raise InputError(
            f"{quoted(name)} cannot become a question. "
            f"It needs a short name in plain letters, and 2 to {MOST_OPTIONS} categories."
        )
    question = {"name": name, "kind": "choice", "options": codes, "required": True, "screening": True}
    wording = {name: {"label": words(name), "options": dict(zip(codes, categories, strict=True))}}
    languages = {
        code: language | {"questions": language["questions"] | wording}
        for code, language in content["languages"].items()
    }
    return content | {"questions": [*content["questions"], question], "languages": languages}


def with_questions_for(population: Population, content: Content) -> Content:
    """A quota is counted from answers, so each variable that the study does not ask becomes a question."""
    categories: dict[str, dict[str, str]] = {}
    for variable, shares in population.items():
        for category in shares:
            for name, part in joint_parts(variable, category):
                categories.setdefault(name, {}).setdefault(folded(part), part)
    for name, spellings in categories.items():
        if name not in {"age", "sex", *(question["name"] for question in content["questions"])}:
            content = _with_question(content, name, list(spellings.values()))
    return content


def _quota_for(protocol: Protocol, target: int, parts: dict[str, str]) -> Content:
    options = {
        question.name: question.options if question.kind == "choice" else ()
        for question in protocol.questions
    }
    options["sex"] = tuple(SEXES)
    band = age_band(parts.pop("age", ""))
    codes = {}
    for name, part in parts.items():
        codes[name] = Categories(protocol, name).code_of(part)
        if codes[name] not in options[name]:
            known = ", ".join(options[name]) or "none, as it is not a choice"
            raise InputError(f"{quoted(part)} is not an option of the question {name}. It has: {known}.")
    sex = codes.pop("sex", "")
    if len(codes) > 1:
        raise InputError(
            f"A quota can join age and sex with one question, but not with {' and '.join(codes)}."
        )
    if not codes:
        return new_quota(target, sex, band)
    (question,) = codes
    return new_quota(target, sex, band, (question, codes[question], parts[question]))


def quotas_for(population: Population, protocol: Protocol) -> list[Content]:
    quotas = [
        _quota_for(protocol, target, dict(joint_parts(variable, category)))
        for variable, shares in population.items()
        for category, target in zip(shares, _apportioned(protocol.target, list(shares.values())), strict=True)
        if target
    ]
    if len(quotas) > MOST_QUOTAS:
        raise InputError(f"That makes {len(quotas)} quotas, and a study can have {MOST_QUOTAS}.")
    return quotas
