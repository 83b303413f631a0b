"""The headings under which files usually hold each thing."""

import re

_VALUE = "value utility utilities util index indexvalue indexscore utilityscore utilityvalue"
USUAL = {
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
# These would make a row of data look like the header.
ALSO_ANSWERS = {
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


def plain(heading: str) -> str:
    """Its letters and digits, less the instrument's name: EQ-5D-5L Self-care gives selfcare."""
    return _INSTRUMENT.sub("", re.sub(r"[\W_]+", "", heading.casefold()))


def is_usual(heading: str, role: str) -> bool:
    return plain(heading) in USUAL.get(role, plain(role)).split()
