"""What a study stores, where, who sees it and for how long, from its protocol and this server's settings."""

import math

from django.conf import settings
from django.db import connection

from fieldwork.models import Study
from fieldwork.protocol.retention import Kept, months_kept, parts_without_a_period
from fieldwork.protocol.schema import ETHICS_FACTS, Protocol
from fieldwork.protocol.words import Words
from groundwork.documents.model import (
    Block,
    Bullets,
    Document,
    Layout,
    Paragraph,
    Section,
    Style,
    Table,
    strong,
)
from groundwork.documents.printed import Printed
from groundwork.phrases import counted, listed, words

SECONDS_IN_A_DAY = 24 * 3600


def _table(headings: list[str], rows: list[list[str]]) -> Table:
    return Table([Printed(headings, rows, text_columns=list(range(len(headings))))], layout=Layout.PROSE)


def _bullets(*lines: str) -> Bullets:
    return Bullets([Paragraph(line) for line in lines])


def _fact(protocol: Protocol, name: str) -> Paragraph:
    given = getattr(protocol.ethics, name)
    if given:
        return Paragraph(strong(f"{ETHICS_FACTS[name]}: "), given)
    return Paragraph(strong(f"{ETHICS_FACTS[name]}: "), "the study has not yet said.", style=Style.LACKING)


def _kept_for(protocol: Protocol, part: Kept) -> str:
    months = months_kept(protocol.retention, part)
    if months is None:
        return "No period is set"
    if months == 0:
        return "Until the close"
    if months % 12 == 0:
        return f"{counted(months // 12, 'year')} after the close"
    return f"{counted(months, 'month')} after the close"


def _own_questions(protocol: Protocol) -> str:
    if not protocol.questions:
        return ""
    wording = Words(protocol, next(iter(protocol.languages))).language.questions
    asked = listed(f"“{wording[question.name].label}”" for question in protocol.questions)
    return f" The study also asks {asked}."


def _of_interviews(protocol: Protocol) -> list[list[str]]:
    whole = _kept_for(protocol, Kept.STUDY)
    return [
        [
            "The log",
            "Consent or refusal, and every press with its time and its place on the screen. The date, the language "
            "and the interviewer. It serves to check the interviewers' work.",
            whole,
        ],
        [
            "The respondent's code",
            "It links an interview to the study's own list of names, so the data is pseudonymous and not anonymous.",
            _kept_for(protocol, Kept.CODES),
        ],
        [
            "The sample list, if one is used",
            "The code of each person to be approached, their strata such as region, and the outcome of each attempt, "
            "including refusals and appointments.",
            _kept_for(protocol, Kept.SAMPLE_LIST),
        ],
        [
            "Call-backs, if any are made",
            "Whether the respondent confirmed the interview, their age and their sex.",
            _kept_for(protocol, Kept.CALL_BACKS),
        ],
    ]


def _of_online_respondents(protocol: Protocol) -> list[list[str]]:
    rows = [
        [
            "The log, online",
            "Consent or refusal, and every press with its time and its place on the screen. The date, the time zone, "
            "the language, whether the device is a phone, a tablet or a computer, and how the survey ended. A random "
            "code for going on, and another for withdrawing.",
            _kept_for(protocol, Kept.STUDY),
        ]
    ]
    if protocol.online.id:
        about = "The panel can link it to a person, so the data is pseudonymous and not anonymous."
        rows.append(["The panel's id", about, _kept_for(protocol, Kept.CODES)])
    return rows


def _what_is_stored(study: Study) -> list[Block]:
    protocol = study.protocol
    whole = _kept_for(protocol, Kept.STUDY)
    typed = ["a closing comment"]
    if protocol.interviewed_arms:
        typed.append("the reason for ending early")
    typed += [
        words(question.name).lower()
        for question in protocol.questions
        if question.kind == "text" or question.other
    ]
    rows = [
        [
            "Health data",
            f"The respondent's own health, on {protocol.instrument.name} and from 0 to 100, and whether they, their "
            "family or someone in their care has been seriously ill.",
            whole,
        ],
        ["Background", f"Age and sex.{_own_questions(protocol)}", whole],
        [
            "Valuations",
            "Their answers about imaginary health states, and how hard they found the tasks.",
            whole,
        ],
        ["Free text", f"Typed during the interview: {listed(typed)}. It could name someone.", whole],
        *(_of_interviews(protocol) if protocol.interviewed_arms else []),
        *(_of_online_respondents(protocol) if protocol.self_completed_arms else []),
        [
            "The team's records",
            "Each member's username, e-mail address and devices, interviewers' training and quiz results, "
            "measures of their work, managers' decisions with their reasons, and who changed or downloaded what.",
            f"{whole}. Accounts outlast the study",
        ],
    ]
    blocks: list[Block] = [
        Paragraph(
            "Respondents' names, addresses and telephone numbers are not stored in Evenpoint: the study keeps them in "
            "a list of its own, which this summary does not cover. Evenpoint records no sound, picture or location. "
            "The close is the day on which a manager ends the interviewing."
        ),
        _table(["What", "In detail", "Kept for"], rows),
    ]
    if parts_without_a_period(protocol):
        blocks.append(Paragraph("The study has not yet set every period.", style=Style.LACKING))
    return blocks


def _backups() -> str:
    if not settings.BACKUP_FOLDER:
        return "This server makes no backups by itself. Any that its administrator makes hold all the data."
    days = math.ceil((settings.BACKUP_EVERY * settings.BACKUP_KEEP).total_seconds() / SECONDS_IN_A_DAY)
    return (
        f"This server keeps its latest {counted(settings.BACKUP_KEEP, 'backup')}, so what is erased leaves them "
        f"within about {counted(days, 'day')}. Copies made by its administrator are not counted in that."
    )


def _where(study: Study) -> list[Block]:
    database = "SQLite" if connection.vendor == "sqlite" else "PostgreSQL"
    if settings.PUBLIC_URL.startswith("https:"):
        reached = f"It is reached at {settings.PUBLIC_URL}, over an encrypted connection."
    elif settings.PUBLIC_URL:
        reached = f"It is reached at {settings.PUBLIC_URL}, over a connection that is not encrypted."
    else:
        reached = "At present it can be reached only from the computer that it runs on."
    on_devices = []
    if study.protocol.interviewed_arms:
        on_devices.append(
            "An interviewer's device holds an interview until it has ended and the server has all of it. It also "
            "holds that interviewer's part of the sample list, and the codes of their latest interviews."
        )
    if study.protocol.self_completed_arms:
        on_devices.append(
            "An online respondent's browser holds their answers until the end, and afterwards only the code for going "
            "on. No cookie is set, and nothing is loaded from another site. Evenpoint stores no internet address or "
            "fingerprint. It keeps addresses in memory to limit floods, and a proxy before it may keep its own log."
        )
    if study.protocol.self_completed_arms and study.protocol.online.id:
        on_devices.append(
            "The respondent takes their id and one of four outcomes back to the panel: complete, screened out, quota "
            "full, or failed a check on attention. The panel gets no answer."
        )
    return [
        _fact(study.protocol, "hosting"),
        _bullets(
            f"The server holds everything, in a database ({database}) and a private folder of reports, exports and "
            f"uploads. {reached} It sends no data to any other service.",
            *on_devices,
            _backups(),
            "Evenpoint does not itself encrypt the database, the backups or the devices' storage. That is for whoever "
            "runs the server and issues the devices.",
        ),
    ]


def _who_sees_it(study: Study) -> list[Block]:
    rows = [
        [
            "Interviewers",
            "The interviews that they are conducting, their own codes, and feedback on their work.",
        ],
        [
            "Reviewers",
            "Every interview with its code, the sample list and the quality reports. They change nothing.",
        ],
        ["Researchers", "All of that. They can export it, with or without codes, free text and exact times."],
        ["Managers", "All of that, and the register of consent. They add people, and erase or delete data."],
        ["Administrators", "Every study on the server, and its backups."],
    ]
    if settings.SECOND_FACTOR_ROLES:
        roles = listed(f"{role}s" for role in settings.SECOND_FACTOR_ROLES)
        second_factor = f"This server requires a second factor of {roles}."
    else:
        second_factor = "This server offers a second factor, but requires it of nobody."
    return [
        _table(["Role", "Sees"], rows),
        Paragraph(
            f"Everyone signs in with an account of their own. {second_factor} Every download is logged."
        ),
        _fact(study.protocol, "sharing"),
    ]


_ERASING_INTERVIEWS = (
    "Of a refusal, the code, the time and the interviewer are stored. Of an interview that ends early, the answers so "
    "far are stored unless the respondent withdraws.",
    "A respondent withdraws by telling the study, which finds them by their code. Their answers and log are erased, "
    "with their call-back, their place on the sample list, any note that names their code, and the stored files that "
    "could hold them. A device erases its copy when it is next online.",
    "What stays is that an interview by that interviewer was withdrawn, and a scrambled form of the code, which keeps "
    "the person off any later list. That goes with the sample list.",
)
_ERASING_ONLINE = (
    "Online, nothing about a person is stored until they press Start. Of a refusal, any id and the log are stored. "
    "Someone who is screened out, or whose quota is full, is asked nothing beyond the screening questions. Of someone "
    "who leaves, the answers so far are stored.",
    "The last screen shows a code, with which an online respondent erases their own answers, log and id, and the "
    "stored files that could hold them. It works for as long as the study is kept. Someone who left before the end can "
    "ask the study, which finds them by their panel's id if they have one. A scrambled form of that id stays, so that "
    "it cannot take part again.",
)


def _erasure(protocol: Protocol) -> list[Block]:
    lines = [
        "Consent is asked first, and a register shows who agreed to which version of the text, and when."
    ]
    if protocol.interviewed_arms:
        lines += _ERASING_INTERVIEWS
    if protocol.self_completed_arms:
        lines += _ERASING_ONLINE
    lines += [
        "Managers are reminded when a period is over, and one of them confirms the erasure. Once the codes are "
        "erased, the study can find nobody to withdraw.",
        "Erasure does not reach backups, files that were downloaded, or results that were already worked out.",
    ]
    return [_bullets(*lines)]


def data_protection(study: Study) -> Document:
    protocol = study.protocol
    responsible = [_fact(protocol, name) for name in ("institution", "contact", "legal_basis", "approval")]
    blocks = [
        Paragraph(
            f"This follows from version {study.current_version.number} of the study's protocol and from the settings "
            f"of its server, which runs Evenpoint {settings.VERSION}. The study aims to interview {protocol.target:,} "
            "people, in order to estimate the value that a population gives to different states of health."
        ),
        Section("Who is responsible", responsible),
        Section("What is stored, and for how long", _what_is_stored(study)),
        Section("Where it is stored", _where(study)),
        Section("Who sees it", _who_sees_it(study)),
        Section("Consent, withdrawal and erasure", _erasure(protocol)),
    ]
    return Document("Data protection", study.title, study.simulated, "Data-protection summary", blocks)
