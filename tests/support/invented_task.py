"""A kind of task that the product does not have, added as a real one would be, and a study that asks it.

What follows from the kinds is worked out as modules are imported, so this runs in a process of its own:
`python -m tests.support.invented_task FOLDER`. It leaves its exports in the folder, with `seen.json`.
"""

import json
import os
import re
import sys
from pathlib import Path

import django

from fieldwork.protocol.cleaning import PersonRule, RowRule, TableCleaning
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.kinds.base import Move, Task, unexpected
from fieldwork.protocol.tables import INTERVIEW, POSITION, AnswerTable, Column
from fieldwork.protocol.timing import Timer, working_time

STATES = ("11112", "21111", "33333", "55555")  # the first is for practice
REMARK = "Like my neighbour Sam"

STARS = AnswerTable(
    "stars",
    (
        INTERVIEW,
        POSITION,
        Column("state", "code", "Health state", required=True, holds="state"),
        Column("stars", "integer", "Stars given", required=True, least=0, most=5),
        Column("remark", "text", "What the respondent said"),
    ),
    noun="verdict",
    answer="stars",
    ordered_by="position",
    key=("position",),
    stands_alone=True,
    identifying=("remark",),
    cleaning=TableCleaning(
        is_warm_up=lambda rows: rows["position"] == 0,
        always=(RowRule("no_stars", "No stars", lambda rows: rows["stars"] == 0),),
        optional=(
            PersonRule("all_five", "All five", lambda rows, _: rows["stars"].groupby(level=0).min() == 5),
        ),
    ),
)


class Stars(Task):
    screen = "stars"
    table = STARS
    timers = (Timer(tasks=re.compile(r"stars_\d+"), measures={"stars_seconds": working_time}),)
    closed_events = ("stars",)

    @classmethod
    def steps(cls, draw):
        return {
            "main": [{"screen": "stars", "task": f"stars_{n}", "position": n} for n in range(len(STATES))]
        }

    def handle(self, event):
        if event.kind != "stars":
            raise unexpected(event)
        self._stars = int(event.value)
        return Move.ON

    def rows(self):
        position = self.step["position"]
        return [{"position": position, "state": STATES[position], "stars": self._stars, "remark": REMARK}]


def add_its_model():
    from django.db import connection, models

    from fieldwork.models import Interview
    from fieldwork.models.personal_data import OF_AN_INTERVIEW
    from fieldwork.models.responses import stores

    @stores(STARS)
    class Verdict(models.Model):
        interview = models.ForeignKey(Interview, models.PROTECT, related_name="stars")
        position = models.IntegerField(null=True)
        state = models.CharField(max_length=100)
        stars = models.IntegerField()
        remark = models.TextField()

        personal_data = OF_AN_INTERVIEW

        class Meta:
            app_label = "fieldwork"

    with connection.schema_editor() as editor:
        editor.create_model(Verdict)
    return Verdict


def run_a_study(folder):
    from fieldwork.actions.withdrawal import withdraw
    from fieldwork.queries.event_log import stored_events
    from fieldwork.simulation.interview import ANSWERING
    from qc.views.versions import comparison
    from tests.support import factories

    model = add_its_model()
    answers = iter([5, 4, 0, 1, 1, 5, 5, 5, 2, 2, 2, 2, 3, 3, 3, 3])

    def give_stars(interview, task):
        interview.elapsed_ms += 3000
        interview.emit("stars", value=str(next(answers)))

    ANSWERING[Stars] = give_stars
    study = factories.study(interview={"tasks": "dce"})
    user = factories.member(study, "ivy", "interviewer")
    first = factories.conducted(study, user, respondent="varied")
    factories.conducted(study, user, respondent="generous")
    factories.conducted(study, user, respondent="trainee", training=True)
    withdraw(interview=factories.conducted(study, user, respondent="gone"), by=None)
    stored = model.objects.count()
    log = stored_events(first.id)
    other_log = [event._replace(value="2") if event.task == "stars_1" else event for event in log]
    factories.send(first, other_log, writer="other")
    differences = comparison(first)["differences"]

    factories.command("export", "one", "--out", folder / "raw", "--raw")
    factories.command("export", "one", "--out", folder / "cleaned", "--rules", "all_five")
    factories.command("export", "one", "--out", folder / "deidentified", "--deidentified")
    imported = [factories.command("import_study", "copy", folder / "raw") for _ in range(2)]
    factories.command("export", "copy", "--out", folder / "copy", "--raw")
    seen = {"activity": first.activity, "stored": stored, "imported": imported, "differences": differences}
    (folder / "seen.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    KINDS[Stars.screen] = Stars
    folder = Path(sys.argv[1])
    for name in [name for name in os.environ if name.startswith("EVENPOINT_")]:
        del os.environ[name]
    os.environ["EVENPOINT_HOME"] = str(folder / "home")
    os.environ["DJANGO_SETTINGS_MODULE"] = "evenpoint.settings"
    django.setup()

    from evenpoint.home import find_home
    from evenpoint.upgrading import set_up_database

    set_up_database(find_home())
    run_a_study(folder)
