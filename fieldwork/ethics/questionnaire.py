"""The questionnaire in one language: the order of the interview, and a picture of each kind of screen."""

from collections import Counter

from django.template.loader import render_to_string

from fieldwork.ethics.consent_text import consent_texts_in
from fieldwork.ethics.screens import PICTURES, Picture, Step, Subject, first_online_picture, pause_picture
from fieldwork.models import Study
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.plan import specimen_plan
from fieldwork.protocol.schema import Procedure, Protocol
from fieldwork.protocol.words import Words
from groundwork.documents.model import Block, Bullets, Document, Inset, Paragraph, Section, aside
from groundwork.phrases import counted, listed


def _outline(protocol: Protocol, procedure: Procedure, steps: list[Step]) -> Bullets:
    screens = Counter(step["screen"] for step in steps)
    roles = Counter(step["role"] for step in steps if step["screen"] == "ctto")
    questions = sum(len(step["questions"]) for step in steps if step["screen"] == "questions")
    lines = [f"{counted(questions, 'question')} about the respondent, their health and the interview."]
    if screens["ranking"]:
        lines.append("A ranking of health states, and of being dead, from best to worst.")
    if screens["ctto"]:
        tasks = listed(counted(count, f"{role} task") for role, count in roles.items())
        lines.append(
            f"The time trade-off: {tasks}. Each asks how many years of life the respondent would give up to avoid a "
            "health state, and whether that state is worse than being dead. The main states are one of "
            f"{counted(len(protocol.design.ctto), 'set')}, chosen by chance."
        )
        if procedure.ranking == "sort":
            lines.append("The main tasks follow the respondent's own ranking, which stays on the screen.")
        if procedure.interval_moves or procedure.interval_circling:
            lines.append(
                "A task can also end with a range of years, before the two lives are about the same."
            )
    if screens["dce"]:
        main = sum(step["screen"] == "dce" and "role" not in step for step in steps)
        chosen = "given out in turn" if procedure.self_completed else "chosen by chance"
        lines.append(
            f"{counted(main, 'choice')} between two health states. The pairs are one of "
            f"{counted(len(protocol.design.dce), 'set')}, {chosen}."
        )
    if screens["dce"] and procedure.dominance_checks:
        lines.append(
            f"{counted(procedure.dominance_checks, 'further choice')} in which one state is plainly the better, "
            "as a check on attention. The respondent is not told which these are."
        )
    if procedure.self_completed:
        lines.insert(0, "The respondent answers alone, online. A practice choice comes before the others.")
    return Bullets([Paragraph(line) for line in lines])


def _who_leads(protocol: Protocol) -> str:
    if not protocol.self_completed_arms:
        return "An interviewer leads each respondent through these screens, in person or by video."
    if not protocol.interviewed_arms:
        return "Each respondent follows a link, and goes through these screens alone on their own device."
    return (
        "One sample follows a link, and goes through its screens alone on their own devices. An interviewer leads "
        "the other through its screens, in person or by video."
    )


def _how_arms_are_given(protocol: Protocol) -> str:
    if protocol.interviewed_arms and protocol.self_completed_arms:
        return (
            f"Those who are interviewed are in the arm {' or '.join(protocol.interviewed_arms)}, and those who "
            f"answer online are in the arm {' or '.join(protocol.self_completed_arms)}."
        )
    return f"Each respondent is put in one arm by chance: {listed(protocol.arm_names)}."


def _introduction(study: Study, words: Words) -> list[Block]:
    protocol = study.protocol
    who = f"{protocol.target:,} people"
    if protocol.lowest_age:
        who += f" aged {protocol.lowest_age} or over"
    consents = listed(text.version for text in consent_texts_in(protocol, words.code))
    blocks: list[Block] = [
        Paragraph(
            f"{_who_leads(protocol)} The study aims to interview {who}. Its health states are imaginary, and are "
            f"described with {protocol.instrument.name}. The respondent can pause or end the interview at any screen."
        ),
        Paragraph(
            f"This is version {study.current_version.number} of the protocol, with the consent text {consents}. "
            "The pictures are drawn from it, with every word as it is shown. On a device the type is larger, and the "
            "layout fits the screen."
        ),
    ]
    if protocol.arms:
        blocks.append(
            Paragraph(
                f"{_how_arms_are_given(protocol)} A screen is pictured only in the first arm that has it."
            )
        )
    if words.language.note:
        blocks.append(aside(words.language.note))
    return blocks


def questionnaire(study: Study, code: str) -> Document:
    protocol = study.protocol
    words = Words(protocol, code)
    blocks = _introduction(study, words)
    shown: dict[str, Picture] = {}  # by how it looks, since an arm may have the same screen in other words
    # The interviewed come first, so that a screen which both samples have is pictured with its script.
    for arm in [*protocol.interviewed_arms, *protocol.self_completed_arms]:
        steps = specimen_plan(protocol, arm, "questionnaire")["steps"]
        in_arm = as_met_in(protocol, arm)
        subject = Subject(in_arm, in_arm.interview, Words(in_arm, code))
        pictures = [picture for step in steps for picture in PICTURES[step["screen"]](subject, step)]
        if subject.procedure.self_completed:
            without_a_script = [picture._replace(script="") for picture in pictures]
            pictures = [first_online_picture(subject.words), *without_a_script]
        section = [_outline(in_arm, subject.procedure, steps), *_new_ones(pictures, subject.words, shown)]
        blocks.append(Section(f"The arm {arm}" if arm else "The interview, in order", section))
    if protocol.interviewed_arms:
        blocks.append(Section("Pausing and ending early", _new_ones([pause_picture(words)], words, shown)))
    heading = f"Questionnaire in {words.language.name}"
    return Document(
        "Questionnaire", study.title, study.simulated, heading, blocks, style="ethics/screens.css"
    )


def _new_ones(pictures: list[Picture], words: Words, shown: dict[str, Picture]) -> list[Block]:
    """Framed, and added to those `shown`."""
    framed: list[Block] = []
    for picture in pictures:
        screen = f"ethics/{picture.template}.html"
        context: dict[str, object] = {"words": words, "text": words.texts, **picture.content}
        looks = picture.caption + render_to_string(screen, context)
        if looks in shown:
            continue
        is_a_new_script = bool(picture.script) and all(
            picture.script != earlier.script for earlier in shown.values()
        )
        shown[looks] = picture
        frame = {
            "number": len(shown),
            "caption": picture.caption,
            "screen": screen,
            "script": words.text(picture.script) if is_a_new_script else "",
        }
        framed.append(Inset("ethics/picture.html", frame | context))
    return framed
