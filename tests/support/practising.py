"""The events of a trainee's interview with a simulated respondent, without a browser."""

from fieldwork.protocol.demonstration import demonstrations
from fieldwork.protocol.events import Event
from fieldwork.protocol.replay import Replay
from fieldwork.training.respondents import answers_of
from tests.support import factories


class Practice:
    """`instead` has, by task, the actions that are taken there first, as (kind, control, value)."""

    def __init__(self, protocol, plan, respondent="typical", seconds=12, instead=None):
        self.replay, self.events = Replay(protocol, plan), []
        self.answers = answers_of(respondent, protocol, plan)
        self._ms, self._instead = seconds * 1000, dict(instead or {})
        self._do("start", clock_utc=factories.MONDAY, utc_offset_minutes=0)
        self._do("answer", "language", "en")
        self._do("answer", "practice_respondent", respondent)
        while not self.replay.has_ended:
            task = self.replay.task
            for action in self._instead.pop(task.step["task"], ()):
                self._do(*action)
            if not self.replay.has_ended and task is self.replay.task:
                getattr(self, f"_{task.screen}")(task)

    def _do(self, kind, control="", value="", **more):
        seq = len(self.events) + 1
        place = (self.replay.step["task"], self.replay.offer)
        self.events.append(Event(seq, kind, (seq - 1) * self._ms, *place, control, value, **more))
        self.replay.apply(self.events[-1])

    def _consent(self, task):
        self._do("choose", "yes")

    def _message(self, task):
        self._do("next")

    def _questions(self, task):
        for name in task.asked.keys() & self.answers["questions"].keys():
            self._do("answer", name, self.answers["questions"][name])
        self._do("next")

    def _ctto(self, task):
        if task.step["role"] == "example" and not task.answer:
            for move in demonstrations(self.replay.procedure)[task.state]:
                self._do(*(("restart",) if move.control == "restart" else ("choose", move.control)))
        value = self.answers["values"][task.state]
        while not task.answer:
            offer = task.path[-1].value
            is_first = len(task.path) == 1
            self._do("choose", "a" if is_first or offer > value else "b" if offer < value else "same")
        if task is self.replay.task:
            self._do("next")

    def _feedback(self, task):
        for state in self.answers["out_of_place"]:
            self._do("flag", state, "1")
        self._do("next")

    def _ranking(self, task):
        for rank, card in enumerate(
            (card for card in self.answers["order"] if card in task.step["cards"]), 1
        ):
            self._do("rank", card, str(rank))
        self._do("next")

    def _dce(self, task):
        place = {side: self.answers["order"].index(task.step[side]) for side in ("left", "right")}
        self._do("choose", min(place, key=place.get))
        self._do("next")
        if task.step["asks_dead"]:
            for side in place:
                self._do("answer", side, "yes" if place[side] > self.answers["order"].index("dead") else "no")
            self._do("next")


def practised(study, user, **how):
    interview = factories.drawn(study, user, training=True)
    factories.send(interview, Practice(study.protocol, interview.plan, **how).events)
    interview.refresh_from_db()
    return interview
