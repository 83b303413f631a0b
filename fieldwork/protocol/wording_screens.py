"""A language's texts, grouped by the screen on which they are met, so that each group is worded beside its preview."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from fieldwork.protocol.texts import Content, Needed
from groundwork.phrases import words

AROUND = "Opening and closing"
OWN_HEALTH = "The instrument"
TRADE_OFF = "The trade-off"
CHOICES = "Choices and ranking"
QUESTIONS = "Questions"
ONLINE = "Answering online"
SCRIPT = "The interviewer's script"
PARTS = (AROUND, OWN_HEALTH, TRADE_OFF, CHOICES, QUESTIONS, ONLINE, SCRIPT)


@dataclass(frozen=True)
class Screen:
    name: str  # in addresses
    title: str
    part: str
    keys: str  # patterns with spaces between them; one with no dot is the key of a text in `text`
    task: str = ""  # of the step to preview, or the role of a trade-off; none if it has no preview
    # The kinds and controls of the actions that lead on to this view.
    presses: tuple[tuple[str, str], ...] = ()
    procedure: Mapping[str, object] = field(default_factory=dict)  # what the interview needs to have it

    def holds(self, key: str) -> bool:
        patterns = (pattern if "." in pattern else f"text.{pattern}" for pattern in self.keys.split())
        return any(fnmatchcase(key, pattern) for pattern in patterns)


_A = ("choose", "a")
_B = ("choose", "b")
_SAME = ("choose", "same")
# A text belongs to the first screen that holds it.
_OPENING = (
    Screen("welcome", "Welcome and consent", AROUND, "welcome_* consent_*", "welcome"),
    Screen("refusal", "A refusal", AROUND, "refusal_*", "welcome", (("propose", "no"),)),
    Screen(
        "buttons",
        "Buttons and labels",
        AROUND,
        "next back finish more pause training script progress",
        "illness",
    ),
    Screen(
        "pause",
        "Pausing and ending",
        AROUND,
        "resume paused_* abandon* ended_* home",
        "illness",
        (("pause", ""),),
    ),
    Screen(
        "details",
        "Correcting the details",
        AROUND,
        "correct_details respondent_code never_a_name language mode mode_* code_* save not_saved discard",
    ),
    Screen("thanks", "Thanks", AROUND, "thanks_*", "thanks"),
)
_REST = (
    Screen("scale", "Own health, from 0 to 100", OWN_HEALTH, "questions.own_vas.* scale_*", "own_vas"),
    Screen("example_intro", "Before the examples", TRADE_OFF, "example_intro_*", "example_intro"),
    Screen(
        "examples", "The examples", TRADE_OFF, "wheelchair much_* example_title lead_time_reminder", "example"
    ),
    Screen(
        "practice_intro",
        "Before the practice",
        TRADE_OFF,
        "practice_intro_* practice_title",
        "practice_intro",
        procedure={"version": "2.1"},
    ),
    Screen("main_intro", "Before the main tasks", TRADE_OFF, "main_intro_*", "main_intro"),
    Screen(
        "trade_off",
        "The question and the two lives",
        TRADE_OFF,
        "tto_question life_a life_b life_in_* full_health described_health axis choose_a choose_b choose_same",
        "main",
        (_A, _B),
    ),
    Screen(
        "years",
        "Lengths of life",
        TRADE_OFF,
        "years.* half_year years_and_half immediate_death offer_* task_number restart undo",
        "main",
        (_A, _B, _B, _A),
    ),
    Screen("lead_time", "Worse than dead", TRADE_OFF, "life_with_lead_time lead_time_*", "main", (_A, _A)),
    Screen(
        "confirm",
        "Confirming an answer",
        TRADE_OFF,
        "confirm_* life_a_*",
        "main",
        (_A, _B, _SAME),
        {"version": "2.1"},
    ),
    Screen(
        "feedback",
        "Feedback",
        TRADE_OFF,
        "feedback_* best worst tied",
        "feedback",
        procedure={"version": "2.1"},
    ),
    Screen("dce_intro", "Before the choices", CHOICES, "dce_intro_*", "dce_intro"),
    Screen("choice", "A choice", CHOICES, "dce_* state_a state_b", "dce_1"),
    Screen(
        "dead",
        "Each state against dead",
        CHOICES,
        "dead_question* yes no",
        "dce_1",
        (("choose", "left"), ("next", "")),
        {"dce_dead": True},
    ),
    Screen("ranking", "The ranking", CHOICES, "ranking_* dead", "ranking", procedure={"ranking": "rank"}),
    Screen(
        "background",
        "Age and sex",
        QUESTIONS,
        "questions.age.* questions.sex.* age_* too_young",
        "background",
    ),
    Screen(
        "illness",
        "Serious illness",
        QUESTIONS,
        "questions.illness_own.* questions.illness_family.* questions.illness_caring.*",
        "illness",
    ),
    Screen(
        "ctto_debrief",
        "About the trade-offs",
        QUESTIONS,
        "questions.ctto_clear.* questions.ctto_distinct.* questions.ctto_hard.*",
        "ctto_debrief",
    ),
    Screen(
        "dce_debrief",
        "About the choices",
        QUESTIONS,
        "questions.dce_clear.* questions.dce_distinct.* questions.dce_hard.*",
        "dce_debrief",
    ),
    Screen(
        "comment",
        "Comment, and hints on answers",
        QUESTIONS,
        "questions.comment.* optional answer_needed number_* too_long choose_several",
        "comment",
    ),
    Screen(
        "online_opening",
        "Starting and going on",
        ONLINE,
        "online_title online_intro online_start online_about online_later*",
    ),
    Screen(
        "online_practice",
        "The practice choice",
        ONLINE,
        "online_practice",
        "dce_0",
        procedure={"self_completed": True, "tasks": "dce"},
    ),
    Screen(
        "online_endings",
        "The last screen",
        ONLINE,
        "online_refused online_screened_out online_quota_full online_return* online_may_close online_code",
    ),
    Screen("online_withdrawal", "Withdrawing", ONLINE, "online_withdraw_*"),
    Screen("online_notices", "Notices", ONLINE, "online_*"),
    Screen("script_say", "What to say", SCRIPT, "script_say_*"),
    Screen("script_moves", "Showing the examples", SCRIPT, "script_move_* script_example_*"),
    Screen("script_replies", "Replies to respondents", SCRIPT, "script_asks_* script_reply_*"),
    Screen("script_do", "What to do", SCRIPT, "script_*"),
    Screen("other", "Other texts", AROUND, "*.*"),
)


def _of_the_study(content: Content, names: Mapping[str, str]) -> list[Screen]:
    screens = []
    for dimension in content["instrument"]["dimensions"]:
        code = dimension["code"]
        title = names.get(f"dimensions.{code}.name") or code.upper()
        keys = f"dimensions.{code}.* own_health_question"
        screens.append(Screen(f"dimension_{code}", title, OWN_HEALTH, keys, f"own_{code}"))
    for question in content["questions"]:
        name = question["name"]
        screens.append(
            Screen(f"question_{name}", words(name), QUESTIONS, f"questions.{name}.*", f"question_{name}")
        )
    return screens


def screens_of(
    content: Content, needed: Sequence[Needed], names: Mapping[str, str]
) -> list[tuple[Screen, list[Needed]]]:
    """Those that have a text, part by part. `names` are texts, from which the dimensions get their titles."""
    grouped = []
    left = list(needed)
    for screen in (*_OPENING, *_of_the_study(content, names), *_REST):
        held = [text for text in left if screen.holds(text.key)]
        left = [text for text in left if text not in held]
        if held:
            grouped.append((screen, held))
    return sorted(grouped, key=lambda pair: PARTS.index(pair[0].part))
