"""The shape of a protocol. `docs/protocol.md` describes every key."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints, ValidationInfo, field_validator

from fieldwork.protocol import packs
from fieldwork.protocol.instrument import Instrument, Name
from groundwork.toml import Section

Version = Literal["1.0", "1.1", "2.0", "2.1"]
Tasks = Literal["both", "ctto", "dce"]
TtoMethod = Literal["composite", "lead_time"]
CttoYears = Literal[10, 20, 30]
Order = Literal["ctto_first", "dce_first"]
Ranking = Literal["none", "rank", "sort"]
Bold = Literal["none", "differences", "marked"]
IntervalMoves = Annotated[int, Field(ge=0, le=15)]
MOST_DOMINANCE_CHECKS = 6
DominanceChecks = Annotated[int, Field(ge=0, le=MOST_DOMINANCE_CHECKS)]
WrongChecks = Annotated[int, Field(ge=1, le=MOST_DOMINANCE_CHECKS)]
Target = Annotated[int, Field(ge=1, le=1_000_000)]
Seconds = Annotated[float, Field(ge=0, le=7200)]
Inconsistency = Annotated[float, Field(gt=0, le=3)]
PluralForm = Literal["zero", "one", "two", "few", "many", "other"]
MOST_WAVES = 20
MOST_MONTHS = 1200
Months = Annotated[int, Field(ge=0, le=MOST_MONTHS)]
LONGEST_WORDING = 20_000
Wording = Annotated[str, Field(min_length=1, max_length=LONGEST_WORDING)]
MOST_MARKED_WORDS = 200
LONGEST_MARKED_WORD = 100
MarkedWord = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_MARKED_WORD)
]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
CleaningRule = Literal[
    "positive_slope",
    "all_zero",
    "one_value",
    "one_value_except_non_traders",
    "worst_at_one",
    "narrow_range",
    "speeder",
    "failed_dominance",
    "one_sided_choices",
    "alternating_choices",
]


class Procedure(Section):
    version: Version = "2.1"
    tasks: Tasks = "both"
    order: Order = "ctto_first"
    tto: TtoMethod = "composite"
    ctto_years: CttoYears = 10
    ranking: Ranking = "none"
    dce_dead: bool = False
    dce_grey_equal: bool = False
    dce_bold: Bold = "none"
    interval_moves: IntervalMoves = 0
    interval_circling: bool = False
    self_completed: bool = False
    dominance_checks: DominanceChecks = 0
    practice_states: tuple[str, ...] = Field(default=("21121", "35554", "15411"), max_length=10)

    @property
    def has_ctto(self) -> bool:
        return self.tasks != "dce"

    @property
    def has_dce(self) -> bool:
        return self.tasks != "ctto"

    @property
    def has_ranking(self) -> bool:
        """It ranks a cTTO block. Someone who answers alone may rank one that they will not value."""
        return self.ranking != "none" and (self.has_ctto or self.self_completed)

    @property
    def has_practice(self) -> bool:
        return self.version >= "1.1"

    @property
    def has_confirmation(self) -> bool:
        return self.version >= "1.1"

    @property
    def has_feedback(self) -> bool:
        return self.version >= "2.0"

    @property
    def has_second_example(self) -> bool:
        return self.version >= "2.1"

    @property
    def lowest_value(self) -> float:
        return -2.0 if self.tto == "lead_time" else -1.0


class Design(Section):
    """One string per block: states separated by spaces, or pairs written 21345/33211."""

    ctto: tuple[str, ...] = Field(default=(), max_length=1000)
    dce: tuple[str, ...] = Field(default=(), max_length=1000)

    @property
    def ctto_blocks(self) -> list[list[str]]:
        return [block.split() for block in self.ctto]

    @property
    def dce_blocks(self) -> list[list[list[str]]]:
        return [[pair.split("/") for pair in block.split()] for block in self.dce]


Option = Annotated[str, Field(pattern=r"^[a-z0-9_]{1,32}$")]
MOST_OPTIONS = 40
WITH_OPTIONS = ("choice", "several")  # kinds of question
RATING_ENDS = ("low", "high")


class Condition(Section):
    """It holds if the question got any of these answers."""

    question: Name
    answers: tuple[Option, ...] = Field(min_length=1, max_length=MOST_OPTIONS)


class Question(Section):
    name: Name
    kind: Literal["choice", "several", "rating", "number", "text"]
    options: tuple[Option, ...] = Field(default=(), max_length=MOST_OPTIONS)
    other: Option | None = None  # the option that has a box, as in "other, namely"
    min: float | None = None
    max: float | None = None
    required: bool = False
    screening: bool = False
    only_if: Condition | None = None

    @property
    def has_options(self) -> bool:
        return self.kind in WITH_OPTIONS

    @property
    def to_pick_from(self) -> tuple[str, ...]:
        """Its options, or the points of its scale."""
        if self.kind == "rating" and self.min is not None and self.max is not None:
            return tuple(str(point) for point in range(int(self.min), int(self.max) + 1))
        return self.options

    @property
    def other_name(self) -> str:
        """Of what is typed in the box, in the log and in the data."""
        return f"{self.name}_other_text"

    @property
    def is_plain(self) -> bool:
        """Everyone is asked it, and its answer is one column. The pages of every release can ask it."""
        return self.kind in ("choice", "number", "text") and not self.other and not self.only_if


class Quota(Section):
    name: str = Field(min_length=1, max_length=60)
    target: Target
    age_min: int | None = Field(default=None, ge=0, le=130)
    age_max: int | None = Field(default=None, ge=0, le=130)
    sex: Literal["female", "male", "other"] | None = None
    question: Name | None = None
    answer: str | None = None


class Thresholds(Section):
    example_seconds: Seconds = 180
    ctto_seconds: Seconds = 300
    inconsistency: Inconsistency = 0.5
    value_margin: float = Field(default=0.035, ge=0.001, le=1)
    batch_size: int = Field(default=10, ge=2, le=100)
    batch_fails_at: int = Field(default=4, ge=1, le=100)
    speeder_seconds: Seconds = 150
    dominance_fails_at: WrongChecks = 2


LONGEST_LINK = 2000
ReturnLink = Annotated[str, StringConstraints(strip_whitespace=True, max_length=LONGEST_LINK)]
PanelWord = Annotated[str, StringConstraints(strip_whitespace=True, pattern=r"^[A-Za-z0-9_.-]{0,40}$")]


class Online(Section):
    """How self-completing respondents arrive, and where they are sent afterwards."""

    id: PanelWord = ""  # the link's parameter for the panel's id; an open link has none
    complete: ReturnLink = ""
    screened_out: ReturnLink = ""
    quota_full: ReturnLink = ""
    failed: ReturnLink = ""
    signing_key: Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)] = ""
    signing_key_id: PanelWord = ""
    signed_entry: bool = False  # the panel signs the links by which people arrive, too
    screen_out: tuple[Condition, ...] = Field(default=(), max_length=100)


class Schedule(Section):
    weekly: bool = True
    daily: bool = False
    weekday: Weekday = "monday"
    hour: int = Field(default=6, ge=0, le=23)


class Cleaning(Section):
    rules: tuple[CleaningRule, ...] = ()
    include_pilot: bool = False


class Retention(Section):
    """In months after the study is closed. None sets no period."""

    codes_months: Months | None = None
    sample_list_months: Months | None = None
    call_backs_months: Months | None = None
    study_months: Months | None = None


LONGEST_FACT = 2000
Fact = Annotated[str, Field(max_length=LONGEST_FACT)]
ETHICS_FACTS = {
    "institution": "Responsible institution",
    "contact": "Contact for questions and complaints",
    "approval": "Ethical approval",
    "legal_basis": "Legal basis",
    "hosting": "Who runs the server, and where",
    "sharing": "Who else gets the data",
}
# What an information sheet can have filled in, and what it prints where the study has not said.
SHEET_FACTS = {
    "{institution}": "institution",
    "{contact}": "contact",
    "{approval}": "committee and reference",
    "{codes_kept}": "period for codes",
    "{answers_kept}": "period for answers",
}


class Ethics(Section):
    """What the ethics pack cannot work out for itself."""

    institution: Fact = ""
    contact: Fact = ""
    approval: Fact = ""
    legal_basis: Fact = ""
    hosting: Fact = ""
    sharing: Fact = ""


class DimensionWording(Section):
    name: Wording
    levels: tuple[Wording, ...]


class QuestionWording(Section):
    label: Wording
    options: dict[str, Wording] = {}


class AboutLanguage(Section):
    name: str = Field(min_length=1, max_length=60)
    pack: str | None = None
    source: str | None = None
    note: str = ""
    approved: bool = False  # someone has checked the texts that are still its pack's
    direction: Literal["ltr", "rtl"] = "ltr"
    numerals: Annotated[str, Field(pattern=r"^[a-z]{4,8}$")] = "latn"
    marked_words: tuple[MarkedWord, ...] = Field(default=(), max_length=MOST_MARKED_WORDS)


class Translation(AboutLanguage):
    """A language that is being worded. No interview uses it."""

    wording: dict[str, Wording] = {}


class Language(AboutLanguage):
    same_as_source: tuple[str, ...] = ()
    text: dict[str, Wording] = {}
    years: dict[PluralForm, Wording] = {}
    dimensions: dict[str, DimensionWording] = {}
    questions: dict[str, QuestionWording] = {}

    @field_validator("text")
    @classmethod
    def _with_added_text(cls, text: dict[str, str], language: ValidationInfo) -> dict[str, str]:
        return packs.added_text(language.data.get("pack")) | text


# In an arm's wording, an empty text is the study's.
ArmText = Annotated[str, Field(max_length=LONGEST_WORDING)]


class ArmDimension(Section):
    name: ArmText = ""
    levels: tuple[ArmText, ...] = ()


class ArmQuestion(Section):
    label: ArmText = ""
    options: dict[str, Wording] = {}


class ArmWording(Section):
    """The texts of one of the study's languages that an arm words in its own way."""

    text: dict[str, Wording] = {}
    years: dict[PluralForm, Wording] = {}
    dimensions: dict[str, ArmDimension] = {}
    questions: dict[str, ArmQuestion] = {}
    marked_words: Annotated[tuple[MarkedWord, ...], Field(max_length=MOST_MARKED_WORDS)] | None = None


class ArmLimits(Section):
    """Those that judge one interview. A batch holds interviews of every arm, so its rules are the study's."""

    example_seconds: Seconds | None = None
    ctto_seconds: Seconds | None = None
    inconsistency: Inconsistency | None = None
    speeder_seconds: Seconds | None = None
    dominance_fails_at: WrongChecks | None = None


class Arm(Section):
    """A randomised group. What it leaves unset comes from the study."""

    name: Name
    share: int = Field(default=1, ge=1, le=20)
    version: Version | None = None
    tasks: Tasks | None = None
    order: Order | None = None
    tto: TtoMethod | None = None
    ctto_years: CttoYears | None = None
    ranking: Ranking | None = None
    dce_dead: bool | None = None
    dce_grey_equal: bool | None = None
    dce_bold: Bold | None = None
    interval_moves: IntervalMoves | None = None
    interval_circling: bool | None = None
    self_completed: bool | None = None
    dominance_checks: DominanceChecks | None = None
    design: Design = Design()
    target: Target | None = None
    quotas: tuple[Quota, ...] = Field(default=(), max_length=100)
    qc: ArmLimits = ArmLimits()
    languages: dict[str, ArmWording] = Field(default={}, max_length=30)


_AS_THE_STUDY = Arm(name="study")


class Wave(Section):
    """Pairs that take the place of the earlier ones, in the interviews that are drawn from then on."""

    dce: tuple[str, ...] = Field(min_length=1, max_length=1000)
    arm: Name | None = None  # or else every arm that has no pairs of its own
    priors: str = Field(default="", max_length=300)  # where they came from, for the reports


class Protocol(Section):
    format: Literal[1] = 1
    target: Target = 1000
    lowest_age: int = Field(default=0, ge=0, le=120)
    imported_floor: float | None = Field(default=None, ge=-100, lt=0)
    instrument: Instrument = Instrument()
    interview: Procedure = Procedure()
    arms: tuple[Arm, ...] = Field(default=(), max_length=12)
    design: Design = Design()
    waves: tuple[Wave, ...] = Field(default=(), max_length=MOST_WAVES)
    questions: tuple[Question, ...] = Field(default=(), max_length=100)
    quotas: tuple[Quota, ...] = Field(default=(), max_length=100)
    online: Online = Online()
    qc: Thresholds = Thresholds()
    reports: Schedule = Schedule()
    cleaning: Cleaning = Cleaning()
    retention: Retention = Retention()
    ethics: Ethics = Ethics()
    information_sheets: dict[str, Wording] = Field(default={}, max_length=60)  # by language
    languages: dict[str, Language] = Field(default={}, max_length=30)
    translations: dict[str, Translation] = Field(default={}, max_length=30)

    def arm(self, name: str) -> Arm:
        """Any other name, such as the empty one of a study with no arms, gives an arm that changes nothing."""
        return next((arm for arm in self.arms if arm.name == name), _AS_THE_STUDY)

    def procedure(self, arm_name: str) -> Procedure:
        arm = self.arm(arm_name)
        if arm is _AS_THE_STUDY:
            return self.interview
        changes = arm.model_dump(include=set(Procedure.model_fields), exclude_none=True)
        return self.interview.model_copy(update=changes)

    def limits(self, arm_name: str) -> Thresholds:
        return self.qc.model_copy(update=self.arm(arm_name).qc.model_dump(exclude_none=True))

    def ctto_design(self, arm_name: str) -> tuple[str, ...]:
        return self.arm(arm_name).design.ctto or self.design.ctto

    @property
    def arms_with_ctto(self) -> list[str]:
        return [name for name in self.arm_names if self.procedure(name).has_ctto]

    @property
    def arms_with_choices(self) -> list[str]:
        return [name for name in self.arm_names if self.procedure(name).has_dce]

    @property
    def self_completed_arms(self) -> list[str]:
        return [name for name in self.arm_names if self.procedure(name).self_completed]

    @property
    def interviewed_arms(self) -> list[str]:
        return [name for name in self.arm_names if not self.procedure(name).self_completed]

    @property
    def arm_names(self) -> list[str]:
        """A study with no arms has one, with no name."""
        return [arm.name for arm in self.arms] or [""]

    @property
    def procedures(self) -> list[Procedure]:
        return [self.procedure(name) for name in self.arm_names]

    @property
    def tto_methods(self) -> set[str]:
        return {procedure.tto for procedure in self.procedures if procedure.has_ctto}

    @property
    def lowest_value(self) -> float:
        return self.imported_floor or min(procedure.lowest_value for procedure in self.procedures)
