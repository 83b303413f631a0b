"""Guess what a column holds from its heading. A *role* is a thing that a file may hold, such as age or a state."""

import re
from collections.abc import Mapping

# Each role's usual headings, the likeliest first. They are written as `plain` gives them.
_VALUE = "value utility utilities util index indexvalue indexscore utilityscore utilityvalue"
# In an analyst's own file, which an outcome method reads.
_IN_OWN_FILES = {
    "state": "state healthstate profile healthprofile",
    "mo": "mo mob mobility",
    "sc": "sc selfcare",
    "ua": "ua usualactivities usualactivity usualact usual activities activity",
    "pd": "pd paindiscomfort painordiscomfort painanddiscomfort pain",
    "ad": "ad anxietydepression anxietyordepression anxietyanddepression anxdep anxiety anx",
    "value": _VALUE,
    "score": f"score {_VALUE}",
    "person": "person id pid personid patient patientid patid subject subjectid subjid usubjid participant "
    "participantid respondent respondentid recordid studyid",
    "arm": "arm treatment trt allocation treatmentarm treatmentgroup trialarm",
    "time": "time years year months month weeks week days day date visitdate timeyears timemonths timeweeks "
    "timedays timepoint visit",
    "start": "start startdate baselinedate randomisationdate randomizationdate randdate",
    "dead": "dead died death deceased",
    "death_time": "deathtime timeofdeath deathdate dateofdeath diedat",
    "age": "age ageyears",
    "sex": "sex gender",
    "weight": "weight samplingweight",
    "group": "group",
    "vas": "vas",
}
# In a valuation study's file, which is imported. Age, sex and the dimensions are as above. These have roles of
# their own because they would mislead there: in a trial, wt is body weight, and a disutility is no value.
_IN_IMPORTS = {
    "interview": "interview id person respondentid pid subject",
    "interviewer": "interviewer interviewerid",
    "interview_weight": "weight wt weights",
    "task_position": "position order task",
    "ctto_value": "value utility tto disutility",
    "ctto_state": "state profile healthstate stateb",
    "ctto_block": "ttoblock block",
    "ctto_seconds": "seconds",
    "dce_choice": "choice",
    "dce_choice_among_ctto": "choice value",  # where both kinds of task share the rows, they may share a column
    "dce_left": "left statea",
    "dce_right": "right stateb",
    "dce_block": "dceblock block",
    "dce_seconds": "seconds",
    "dce_chosen": "chosen",
    "dce_side": "side alternative alt",
}
# What stands before or after a dimension's name, in a file with the levels of both states of a pair.
_SIDE_MARKS = {"left": ("left", "a", "1", "l", "alt1"), "right": ("right", "b", "2", "r", "alt2")}
_USUAL = _IN_OWN_FILES | _IN_IMPORTS
# These are also what cells hold, so they would make a row of data look like the header.
_ALSO_ANSWERS = {
    "treatment",
    "dead",
    "died",
    "death",
    "deceased",
    "usual",
    "pain",
    "anxiety",
    "patient",
    "start",
}
_INSTRUMENT = re.compile(r"^(eq5d|eq)([35]l|y)?(?=.)|(?<=.)(eq5d)?[35]l$|(?<=.)eq5d$")


def _letters_and_digits(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.casefold())


def plain(heading: str) -> str:
    """Its letters and digits, less the instrument's name: EQ-5D-5L Self-care gives selfcare."""
    return _INSTRUMENT.sub("", _letters_and_digits(heading))


def usual_headings(role: str) -> list[str]:
    """A role that is not listed, such as another instrument's dimension, goes by its own name."""
    return _USUAL.get(role, plain(role)).split()


def is_usual(heading: str, role: str) -> bool:
    return plain(heading) in usual_headings(role)


def columns_for(role: str, headings: Mapping[str, str]) -> list[str]:
    """The keys of all the columns that could have this role, in the file's order. `headings` are by key."""
    return [key for key, heading in headings.items() if is_usual(heading, role)]


def likeliest_heading(role: str, headings: Mapping[str, str]) -> str:
    """The best of `columns_for`, or nothing. It is for a guess that the user is shown, and can change."""

    def doubt(heading: str) -> tuple[bool, int]:
        # In a valuation study, a heading such as EQ5D_state may well hold the respondent's own health.
        names_the_instrument = plain(heading) != _letters_and_digits(heading)
        return names_the_instrument, usual_headings(role).index(plain(heading))

    return min((headings[key] for key in columns_for(role, headings)), key=doubt, default="")


def heading_on_side(role: str, side: str, headings: Mapping[str, str]) -> str:
    """Of a dimension's level in the left or the right state, such as mo_a or right_mo. Or nothing."""
    by_letters = {_letters_and_digits(heading): heading for heading in headings.values()}
    for mark in _SIDE_MARKS[side]:
        for name in usual_headings(role):
            for usual in (name + mark, mark + name):
                if usual in by_letters:
                    return by_letters[usual]
    return ""


def header_marks() -> list[str]:
    """The headings that tell the header of an analyst's own file from a title above it."""
    headings = []
    for role in _IN_OWN_FILES:
        headings += usual_headings(role)
    return [heading for heading in headings if heading not in _ALSO_ANSWERS]
