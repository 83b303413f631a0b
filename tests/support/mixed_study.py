"""A study with an online arm and an interviewed one, and an online respondent for each way of ending."""

from urllib.parse import urlencode

from fieldwork.actions.withdrawal import withdraw
from tests.support.online import Visitor, time_passes

MIXED = {
    "interview": {"practice_states": []},
    "arms": [
        {"name": "web", "self_completed": True, "tasks": "dce", "dominance_checks": 3, "target": 50},
        {"name": "home", "tasks": "ctto", "target": 20, "quotas": [{"name": "All ages", "target": 20}]},
    ],
    "quotas": [{"name": "Over 79", "age_min": 80, "target": 1}],
    "qc": {"speeder_seconds": 60},
    "cleaning": {"rules": ["speeder", "failed_dominance"]},
}


def one_of_each_ending(study):
    """By what became of them. The study has the quota and the rules of `MIXED`."""

    def visitor(panel_id, **how):
        started = Visitor(study.protocol, urlencode({"psid": panel_id}), slug=study.slug).start(**how)
        time_passes(minutes=2)  # or the server would not believe that they took their time
        return started

    visitors = {
        "failed": visitor("QUICK", age=85, pace=0.02).finish(),
        "complete": visitor("=1+1", age=85).finish(),
        "quota_full": visitor("LATE", age=85).finish(),
        "screened_out": visitor("YOUNG", age=12).finish(),
        "refused": visitor("NO", refuses=True).finish(),
        "in_progress": visitor("R1").answer(),
        "withdrawn": visitor("GONE").finish(),
    }
    withdraw(interview=visitors["withdrawn"].interview, by=None)
    interviews = {ending: visitor.interview for ending, visitor in visitors.items()}
    assert [one.status for one in interviews.values()] == ["complete", *list(interviews)[1:]]
    assert interviews["failed"].online_outcome == "failed"
    return interviews
