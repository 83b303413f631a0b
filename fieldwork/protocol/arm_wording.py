"""The texts that an arm words in its own way, and the changes to a protocol that editing them makes."""

from fieldwork.protocol.texts import Content, Texts, flat, nested, texts_in, texts_needed
from groundwork.phrases import counted


class ArmLanguage:
    """It reads as a `StudyLanguage` does, with the study's wording as its source."""

    def __init__(self, content: Content, arm: str, code: str) -> None:
        self.content = content
        self.arm = arm
        self.code = code
        self.about = content["languages"][code]
        self.needed = list(texts_needed(content, code))
        of_the_study = flat(self.about)
        self.source = {key: of_the_study.get(key, "") for key, _, _ in self.needed}
        stored_arm = next(one for one in content["arms"] if one["name"] == arm)
        self._languages = stored_arm.get("languages", {})
        reworded = texts_in(self._languages.get(code, {}))
        self.own = {key: text for key, text in reworded.items() if key in self.source}

    def worded(self, texts: Texts) -> Content:
        """The section that changes. An empty text, or the study's own, takes the arm's back."""
        kept = {key: text for key, text in (self.own | texts).items() if text and text != self.source[key]}
        languages = dict(self._languages)
        marked_words = languages.pop(self.code, {}).get("marked_words")
        if kept:
            languages[self.code] = nested(self._in_order(kept))
        if marked_words is not None:
            languages[self.code] = languages.get(self.code, {}) | {"marked_words": marked_words}
        return with_arm_changed(self.content, self.arm, languages=languages)

    def _in_order(self, texts: Texts) -> Texts:
        """A dimension with any level reworded lists them all, and those that are not reworded are empty."""
        with_levels = tuple(
            {
                key.rpartition(".")[0] + "."
                for key in texts
                if key.startswith("dimensions.") and ".levels." in key
            }
        )
        return {key: texts.get(key, "") for key in self.source if key in texts or key.startswith(with_levels)}


def with_arm_changed(content: Content, name: str, **changes: object) -> Content:
    """The section `arms`."""
    return {"arms": [arm | changes if arm["name"] == name else arm for arm in content["arms"]]}


def without_unused_arm_wording(content: Content) -> Content:
    """An edit may have taken away a language, a question or a dimension that an arm rewords."""
    for arm in content["arms"]:
        if not arm.get("languages"):
            continue
        in_use = {code: wording for code, wording in arm["languages"].items() if code in content["languages"]}
        content = content | with_arm_changed(content, arm["name"], languages=in_use)
        for code in in_use:
            content = content | ArmLanguage(content, arm["name"], code).worded({})
    return content


def arm_wording_warnings(content: Content) -> list[str]:
    """An arm that is reworded in one language only is no experiment in the others."""
    warnings = []
    for arm in content["arms"]:
        reworded = {
            code: texts_in(arm.get("languages", {}).get(code, {})).keys() for code in content["languages"]
        }
        # Languages have different plural forms.
        anywhere = {key for keys in reworded.values() for key in keys if not key.startswith("years.")}
        for code, keys in reworded.items():
            if anywhere - keys:
                warnings.append(
                    f"The arm {arm['name']} has {counted(len(anywhere - keys), 'text')} of its own that "
                    f"{content['languages'][code]['name']} lacks. In that language its respondents get the study's."
                )
    return warnings
