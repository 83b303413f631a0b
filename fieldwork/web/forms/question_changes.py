"""From the rows of the questions' page to the protocol's questions and their wording."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from fieldwork.protocol.checks.questions import LONGEST_COLUMN
from fieldwork.protocol.codes import free_code, plain_words
from fieldwork.protocol.schema import RATING_ENDS, WITH_OPTIONS
from fieldwork.protocol.texts import Content, Texts, default_wording
from fieldwork.protocol.translating import worded_in_default
from fieldwork.web.forms.questions import options_in_words
from fieldwork.web.forms.rows import filled_rows

# A name and an option together must fit the name of a column.
LONGEST_MADE_NAME = 18
LONGEST_MADE_OPTION = 13
WORDS_IN_A_MADE_NAME = 2
ALIKE_FROM = 0.75  # a judgement, on difflib's scale from 0 to 1: enough for a slip of the pen or a word more


def _coded(typed: list[str], before: dict[str, str], name: str) -> dict[str, str]:
    """Each option's words by its code. One that was there, or nearly so, keeps its code and with it its answers."""
    unused = {text: code for code, text in before.items()}
    codes = [unused.pop(text, "") for text in typed]
    longest = min(LONGEST_MADE_OPTION, LONGEST_COLUMN - len(f"{name}_"))
    for place, text in enumerate(typed):
        if codes[place]:
            continue
        alike = get_close_matches(text, unused, n=1, cutoff=ALIKE_FROM)
        if alike:
            codes[place] = unused.pop(alike[0])
        else:
            codes[place] = free_code(text, longest, {*codes, *before, "status", "other_text"})
    return dict(zip(codes, typed, strict=True))


def _made_name(wording: str, taken: Collection[str]) -> str:
    """From its longest words, which are the likeliest to say what it is about."""
    plain = [word for word in plain_words(wording) if word[0].isalpha()]
    longest = sorted(plain, key=len, reverse=True)[:WORDS_IN_A_MADE_NAME]
    about = " ".join(word for word in dict.fromkeys(plain) if word in longest)
    return free_code(about or "question", LONGEST_MADE_NAME, taken)


def _with_the_box(options: list[str], before: Content) -> str:
    """The last one, unless a protocol file has put it elsewhere."""
    stored = before.get("other")
    if stored in options and stored != before["options"][-1]:
        return stored
    return options[-1]


def _question(row: Content, before: Content, texts: Texts) -> tuple[Content, dict[str, str]]:
    """With its options' words. What does not go with its kind is out of sight on the page, and is dropped."""
    question: Content = {
        key: row[key] for key in ("name", "kind", "required", "screening", "only_if") if key in row
    }
    options = {}
    if row["kind"] in WITH_OPTIONS:
        options = _coded(row["options"], options_in_words(before, texts) if before else {}, row["name"])
        question["options"] = list(options)
        if row["other"]:
            question["other"] = _with_the_box(list(options), before)
    if row["kind"] in ("rating", "number"):
        question |= {key: row[key] for key in ("min", "max") if key in row}
    if row["kind"] == "rating":
        options = {end: row[end] for end in RATING_ENDS}
    return question, options


class _Renaming:
    """Whatever names a question follows it to its new name."""

    def __init__(self, new_names: dict[str, str]) -> None:
        self._new_names = {old: new for old, new in new_names.items() if old != new}

    def naming_it(self, table: Content, key: str = "question") -> Content:
        if table.get(key) not in self._new_names:
            return table
        return table | {key: self._new_names[table[key]]}

    def _key(self, key: str) -> str:
        table, name, *rest = key.split(".")
        return ".".join([table, self._new_names.get(name, name) if table == "questions" else name, *rest])

    def _languages(self, languages: Content) -> Content:
        renamed = {}
        for code, language in languages.items():
            wording = language.get("questions", {})
            kept = {name: texts for name, texts in wording.items() if name not in self._new_names}
            moved = {new: wording[old] for old, new in self._new_names.items() if old in wording}
            renamed[code] = language | {"questions": kept | moved}
        return renamed

    def _of_a_study_or_arm(self, part: Content) -> Content:
        quotas = [self.naming_it(quota) for quota in part.get("quotas", ())]
        return {"quotas": quotas, "languages": self._languages(part.get("languages", {}))}

    def sections(self, content: Content) -> Content:
        translations = {
            code: pending
            | {"wording": {self._key(key): text for key, text in pending.get("wording", {}).items()}}
            for code, pending in content["translations"].items()
        }
        return self._of_a_study_or_arm(content) | {
            "arms": [arm | self._of_a_study_or_arm(arm) for arm in content["arms"]],
            "questions": [self.naming_it(question, "name") for question in content["questions"]],
            "translations": translations,
        }


def question_changes(rows: Any, content: Content, names_in_use: Collection[str]) -> Content:
    """The sections that saving these rows changes."""
    filled = filled_rows(rows)
    taken = {*names_in_use, *(row.get(key, "") for row in filled for key in ("name", "was"))}
    for row in filled:
        row["name"] = row.get("name") or row.get("was") or _made_name(row["wording"], taken)
        taken.add(row["name"])
    renaming = _Renaming({row["was"]: row["name"] for row in filled if "was" in row})

    texts = default_wording(content)
    stored = {question["name"]: question for question in content["questions"]}
    questions = []
    typed: Texts = {}
    for row in filled:
        question, options = _question(row, stored.get(row.get("was", ""), {}), texts)
        if "only_if" in question:
            question["only_if"] = renaming.naming_it(question["only_if"])
        questions.append(question)
        if "wording" in row:
            typed[f"questions.{row['name']}.label"] = row["wording"]
            typed |= {f"questions.{row['name']}.options.{code}": text for code, text in options.items()}
    renamed = renaming.sections(content)
    return worded_in_default(content | renamed, renamed | {"questions": questions}, typed)
