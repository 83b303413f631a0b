"""How far a language is translated, and the changes to a protocol that adding, wording or removing one makes."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cache, cached_property

from fieldwork.protocol import packs
from fieldwork.protocol.arm_wording import arm_wording_warnings
from fieldwork.protocol.checks.wording import LANGUAGE_CODE
from fieldwork.protocol.marking import marked_places, marks_words
from fieldwork.protocol.packs import base_code
from fieldwork.protocol.schema import AboutLanguage
from fieldwork.protocol.texts import Content, Texts, flat, locale_of, nested, texts_needed
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted, listed

MOST_LEVELS_NAMED = 5
FROM_A_PACK = ("note", "numerals", "marked_words")  # beside its texts


@cache
def _stand_in(pack: str | None) -> Texts:
    return flat(packs.pack(pack)) if pack in packs.NAMES else {}


def language_code(typed: str) -> str:
    base, *rest = typed.strip().replace("_", "-").split("-")
    # A script, such as Hans, has four letters. A region has two.
    code = "-".join([base.lower(), *(part.title() if len(part) == 4 else part.upper() for part in rest)])
    if not LANGUAGE_CODE.fullmatch(code):
        raise InputError(f"{quoted(typed)} is not a language's code. Use one such as pl, pt-BR or zh-Hans.")
    return code


def all_languages(content: Content) -> Content:
    """Those in use, and then those that are being translated."""
    return content["languages"] | content.get("translations", {})


def _as_tables(texts: Texts) -> Content:
    """In a draft some are empty. An empty level stays, to keep the others in their places."""
    return nested({key: text for key, text in texts.items() if text or key.startswith("dimensions.")})


class StudyLanguage:
    """Its methods return the sections of the protocol that they change."""

    def __init__(self, content: Content, code: str) -> None:
        self.content = content
        self.code = code
        self._stored = all_languages(content)[code]
        self.is_in_use = code in content["languages"]
        self.is_default = code == next(iter(content["languages"]), None)
        self.about = {name: self._stored[name] for name in AboutLanguage.model_fields if name in self._stored}
        self.needed = list(texts_needed(content, code))
        self.texts: Texts = flat(self._stored) if self.is_in_use else self._stored.get("wording", {})

    @cached_property
    def source_code(self) -> str | None:
        """None where there is only the stand-in wording to go by."""
        languages = self.content["languages"]
        pack = self.about.get("pack")
        candidates = [self.about.get("source")]
        is_the_original = self.is_default and pack in (base_code(self.code), None)
        if not is_the_original:
            candidates += [pack, *languages]
        for code in candidates:
            # A language cannot be the source of its own source.
            if code in languages and code != self.code and languages[code].get("source") != self.code:
                return code
        return None

    @property
    def source_name(self) -> str:
        return self.content["languages"][self.source_code]["name"] if self.source_code else "Stand-in wording"

    @cached_property
    def source(self) -> Texts:
        """For each text that is needed, what it is translated from."""
        if self.source_code:
            texts = flat(self.content["languages"][self.source_code])
        else:
            texts = _stand_in(self.about.get("pack")) or _stand_in("en")
        source = {}
        for key, _, _ in self.needed:
            # The source may have fewer plural forms than this language.
            otherwise = texts.get("years.other", "") if key.startswith("years.") else ""
            source[key] = texts.get(key, otherwise)
        return source

    def _looks_borrowed(self, key: str, text: str) -> bool:
        """A protocol file takes what it leaves out from a pack, and a language put to use early from its source."""
        base = base_code(self.code)
        foreign = [_stand_in(pack) for pack in (self.about.get("pack"), "en") if pack != base]
        if self.source_code and base_code(self.source_code) != base:
            foreign.append(self.source)
        return text != _stand_in(base).get(key) and any(text == other.get(key) for other in foreign)

    @cached_property
    def own(self) -> Texts:
        """What has been worded in this language."""
        given = {key: self.texts[key] for key, _, _ in self.needed if key in self.texts}
        if not self.is_in_use:  # so nothing has been filled in for it
            return given
        same_on_purpose = self._stored.get("same_as_source", ())
        return {
            key: text
            for key, text in given.items()
            if key in same_on_purpose or not self._looks_borrowed(key, text)
        }

    @property
    def untranslated(self) -> int:
        return len(self.needed) - len(self.own)

    @property
    def stand_ins(self) -> int:
        """How many of its texts are a pack's, which nobody has approved for this study."""
        if self.about.get("approved"):
            return 0
        of_the_pack = _stand_in(base_code(self.code))
        return sum(text == of_the_pack.get(key) for key, text in self.own.items())

    @property
    def standing(self) -> str:
        name = f"{self.about['name']} ({self.code})"
        if not self.untranslated and self.stand_ins:
            return f"{name} has stand-in wording in {self.stand_ins:,} of its {counted(len(self.needed), 'text')}."
        if not self.untranslated:
            return f"{name} is fully worded."
        lacking = f"{self.untranslated:,} of its {counted(len(self.needed), 'text')} not translated"
        if self.is_in_use:
            return f"{name} is in use with {lacking}."
        return f"{name} is not in use: it has {lacking}."

    @property
    def levels(self) -> list[tuple[str, list[str]]]:
        """Each dimension's name, and its levels from best to worst."""
        worded = nested({key: self.texts.get(key, "") for key, _, _ in self.needed})["dimensions"]
        return [
            (dimension["name"] or code.upper(), dimension["levels"]) for code, dimension in worded.items()
        ]

    @property
    def has_levels(self) -> bool:
        return any(".levels." in key for key in self.texts)

    @property
    def level_warnings(self) -> list[str]:
        return self._levels_alike() + self._levels_without_a_mark()

    def _levels_without_a_mark(self) -> list[str]:
        """Among emboldened levels, a plain one would be passed over."""
        if not marks_words(self.content):
            return []
        plain = [
            f"level {level} of {name}"
            for name, levels in self.levels
            for level, text in enumerate(levels, 1)
            if text and not marked_places(text, self.about.get("marked_words", ()))
        ]
        if not plain:
            return []
        where = listed(plain)
        if len(plain) > MOST_LEVELS_NAMED:
            where = f"{len(plain)} levels, among them {listed(plain[:MOST_LEVELS_NAMED])}"
        return [f"The choices embolden marked words, but in {self.about['name']} none is found in {where}."]

    def _levels_alike(self) -> list[str]:
        places = defaultdict(list)
        for name, levels in self.levels:
            for level, text in enumerate(levels, 1):
                places[" ".join(text.casefold().split()).rstrip(".")].append(f"level {level} of {name}")
        return [
            f"In {self.about['name']}, {listed(alike)} have the same wording, so respondents cannot tell them apart."
            for text, alike in places.items()
            if text and len(alike) > 1
        ]

    def worded(
        self, texts: Texts, about: Mapping[str, object] | None = None, *, use_anyway: bool = False
    ) -> Content:
        """An empty text takes a translation back. A language comes into use once it is fully worded."""
        own = {key: text for key, text in (self.own | texts).items() if text}
        described = self.about | dict(about or {})
        sections = self.removed()
        if not (self.is_in_use or use_anyway or len(own) == len(self.needed)):
            pending = self.content.get("translations", {}) | {self.code: described | {"wording": own}}
            return sections | {"translations": pending}
        rest = self.texts if self.is_in_use else self.source
        whole = {key: own.get(key) or rest.get(key, "") for key, _, _ in self.needed}
        meant = [key for key in whole if key in own and self._looks_borrowed(key, own[key])]
        language = described | _as_tables(whole) | {"same_as_source": meant}
        return sections | {"languages": self.content["languages"] | {self.code: language}}

    def removed(self) -> Content:
        return {
            name: {
                code: language for code, language in self.content.get(name, {}).items() if code != self.code
            }
            for name in ("languages", "translations")
        }

    def made_default(self) -> Content:
        if not self.is_in_use:
            raise InputError("Only a language that is in use can be the default.")
        return {"languages": {self.code: self._stored} | self.content["languages"]}


def new_language(content: Content, code: str, name: str = "", source: str = "") -> StudyLanguage:
    """Not yet saved. It starts with whatever a pack in that language has translated of the source."""
    if code in all_languages(content):
        raise InputError(f"The study already has the language {code}.")
    source = source or next(iter(content["languages"]))
    source_pack = content["languages"][source].get("pack") or "en"
    pack = base_code(code)
    about = {"name": name or code.capitalize(), "pack": source_pack, "source": source, "direction": "ltr"}
    locale = locale_of(code)
    if locale:
        about["name"] = name or (locale.display_name or code).capitalize()
        about["direction"] = locale.text_direction
    wording = {}
    if pack in packs.NAMES:
        about["pack"] = pack
        about |= {field: value for field, value in packs.pack(pack).items() if field in FROM_A_PACK}
        # The pack's translation fits only where the study has not reworded the source.
        of_the_study = flat(content["languages"][source])
        of_its_pack = _stand_in(source_pack)
        wording = {
            key: text
            for key, text in _stand_in(pack).items()
            if of_the_study.get(key) == of_its_pack.get(key)
        }
    pending = content.get("translations", {}) | {code: about | {"wording": wording}}
    return StudyLanguage(content | {"translations": pending}, code)


def worded_in_default(
    before: Content, changes: Content, texts: Texts, outdated: Collection[str] = ()
) -> Content:
    """`changes` to the questions or the instrument, with the `texts` that were typed for them.

    Those are the default language's. Any other language borrows them until they are translated, and gives up its
    translations of the keys that are `outdated`.
    """
    after = before | changes
    languages = {}
    for code, stored in before["languages"].items():
        language = StudyLanguage(before, code)
        translated = {} if language.is_default else language.own
        whole = language.texts | {
            key: text for key, text in texts.items() if key not in translated or key in outdated
        }
        needed = {key: whole.get(key, "") for key, _, _ in texts_needed(after, code)}
        languages[code] = stored | _as_tables(needed)
    translations = {}
    for code, pending in before.get("translations", {}).items():
        wording = {key: text for key, text in pending.get("wording", {}).items() if key not in outdated}
        translations[code] = pending | {"wording": wording}
    return changes | {"languages": languages, "translations": translations}


def wording_warnings(content: Content) -> list[str]:
    """What respondents would meet in the languages that are in use."""
    languages = [StudyLanguage(content, code) for code in content["languages"]]
    unfinished = [language.standing for language in languages if language.untranslated]
    of_levels = [warning for language in languages for warning in language.level_warnings]
    return unfinished + of_levels + arm_wording_warnings(content)
