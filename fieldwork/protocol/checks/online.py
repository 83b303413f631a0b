"""Checks of how self-completing respondents arrive, are screened and are sent back."""

from collections.abc import Iterator

from fieldwork.protocol.checks.common import first_few
from fieldwork.protocol.panels import ID, OUTCOMES, link_problem
from fieldwork.protocol.questions import all_questions
from fieldwork.protocol.schema import Protocol
from groundwork.messages import Message
from groundwork.toml import SettingPath, bad_setting


def link_problems(protocol: Protocol) -> Iterator[Message]:
    online = protocol.online
    for outcome in OUTCOMES:
        link = getattr(online, outcome)
        if link and link_problem(link):
            yield bad_setting(("online", outcome), link_problem(link))
        elif ID in link and not online.id:
            yield bad_setting(("online", outcome), f"it has {ID}, so name the parameter that holds the id")
    if bool(online.signing_key) != bool(online.signing_key_id):
        yield bad_setting(("online", "signing_key"), "give both the key and its id, or neither")
    if online.signed_entry and not (online.signing_key and online.id):
        yield bad_setting(("online", "signed_entry"), "it needs the signing key, and the id's parameter")


def screening_problems(protocol: Protocol) -> Iterator[Message]:
    """The server decides on the answers that come before the gate."""
    if not protocol.self_completed_arms:
        return
    screening = {question.name: question for question in protocol.questions if question.screening}
    screening["sex"] = all_questions(protocol)["sex"]
    for number, condition in enumerate(protocol.online.screen_out, 1):
        path: SettingPath = ("online", "screen_out", number)
        if condition.question not in screening:
            yield bad_setting(path, f"no question called {condition.question} is asked first, as screening")
            continue
        offered = screening[condition.question].to_pick_from
        unknown = [answer for answer in condition.answers if answer not in offered]
        if unknown:
            yield bad_setting(path, f"the question {condition.question} has no option {first_few(unknown)}")
    for path, question in _questions_of_enforced_quotas(protocol).items():
        if question not in screening:
            yield bad_setting(
                path,
                f"a quota is enforced online, so its question {question} must be asked first, as screening",
            )


def _questions_of_enforced_quotas(protocol: Protocol) -> dict[SettingPath, str]:
    questions = {}
    for name in protocol.self_completed_arms:
        path: SettingPath = ("quotas",)
        quotas = protocol.quotas
        if protocol.arm(name).quotas:
            path = ("arms", protocol.arm_names.index(name) + 1, "quotas")
            quotas = protocol.arm(name).quotas
        for number, quota in enumerate(quotas, 1):
            if quota.question:
                questions[*path, number] = quota.question
    return questions
