"""What else must change when a study's instrument does, and making those changes."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import cycle

from fieldwork.designs.generation import default_size, generate
from fieldwork.designs.priors import read_priors
from fieldwork.protocol import packs
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Procedure
from fieldwork.protocol.texts import Content, Texts, default_language
from fieldwork.protocol.translating import worded_in_default
from fieldwork.protocol.worded_instrument import WordedDimension, WordedInstrument, dimensions_in, texts_of
from groundwork.phrases import counted, listed
from groundwork.progress import Progress, within

LEVELS_OF_THE_STANDARD = 5
# A judgement: no pair differs in more dimensions than those of the standard design can.
MOST_DIMENSIONS_THAT_DIFFER = 5
PARTS = {"ctto": "states", "dce": "pairs"}


def practice_states_for(instrument: Instrument) -> list[str]:
    """The standard ones are a mild, a severe and an uneven state. Their pattern is repeated, and put to scale."""
    states = []
    for pattern in Procedure().practice_states:
        state = ""
        for levels, digit in zip(instrument.levels, cycle(pattern)):
            share = (int(digit) - 1) / (LEVELS_OF_THE_STANDARD - 1)
            state += str(1 + math.ceil(share * (levels - 1)))
        states.append(state)
    return list(dict.fromkeys(states))


def _is_the_same_dimension(one: WordedDimension, other: WordedDimension) -> bool:
    """Even if it is reworded. Then its translations still fit."""
    if one.code != other.code or len(one.levels) != len(other.levels):
        return False
    has_moved = any(
        text in other.levels and text != before for text, before in zip(one.levels, other.levels, strict=True)
    )
    if has_moved:
        return False
    return one.name == other.name or bool(set(one.levels) & set(other.levels))


class Remake:
    """Of a protocol's content, for the instrument that is wanted."""

    def __init__(self, content: Content, wanted: WordedInstrument) -> None:
        self._content = content
        self._wanted = wanted
        self.instrument = wanted.instrument
        self._before = dimensions_in(content)
        self._new = [
            dimension
            for dimension in wanted.dimensions
            if not any(_is_the_same_dimension(dimension, earlier) for earlier in self._before)
        ]

    @cached_property
    def changes_the_states(self) -> bool:
        """If not, the names and the wording are all that change."""
        return (
            self.instrument.model_dump(mode="json")["dimensions"] != self._content["instrument"]["dimensions"]
        )

    @property
    def _needs_other_examples(self) -> bool:
        """A bolt-on keeps the study's. They would mislead beside an instrument that shares nothing with its last."""
        if not self.changes_the_states:  # such as when the licensed wording replaces the stand-in
            return False
        names_before = {dimension.name for dimension in self._before}
        is_all_new = len(self._new) == len(self._wanted.dimensions)
        return is_all_new and not any(dimension.name in names_before for dimension in self._new)

    @property
    def _first_example(self) -> str:
        """A level of the first dimension that is bad, but is not its worst if there is another."""
        levels = self._wanted.dimensions[0].levels
        return levels[max(1, len(levels) - 2)]

    @property
    def _parts(self) -> list[str]:
        """Two dimensions of two levels have one pair that trades off, from which no model can be fitted."""
        return ["ctto"] if self.instrument.worst == "22" else list(PARTS)

    @property
    def _overlap(self) -> int:
        return max(0, len(self.instrument.dimensions) - MOST_DIMENSIONS_THAT_DIFFER)

    def _arms_with_a_design(self) -> list[tuple[str, str]]:
        """Each arm's name, with a part that it has its own of."""
        return [
            (arm["name"], part)
            for arm in self._content["arms"]
            for part in self._parts
            if arm.get("design", {}).get(part)
        ]

    def in_words(self) -> list[str]:
        """What will be made again."""
        lines = list(self._designs_in_words()) if self.changes_the_states else []
        if self._needs_other_examples:
            lines.append(f"The examples. The first becomes “{self._first_example}”.")
        earlier_names = {dimension.code: dimension.name for dimension in self._before}
        lines += [
            f"{dimension.name} takes the place and the code of {earlier_names[dimension.code]}. If it is another "
            "dimension, and not that one reworded, change its code and the instrument's name."
            for dimension in self._new
            if earlier_names.get(dimension.code, dimension.name) != dimension.name
        ]
        _, *others = (language["name"] for language in self._content["languages"].values())
        if self._new and others:
            names = listed(dimension.name for dimension in self._new)
            lines.append(
                f"The wording of {names} in {listed(others)}. It is shown as typed here until you translate it."
            )
        return lines

    def _designs_in_words(self) -> Iterator[str]:
        yield f"The practice states: {listed(practice_states_for(self.instrument))}."
        blocks, per_block = default_size("ctto", self.instrument)
        yield f"The cTTO design: {counted(blocks, 'block')} of {per_block} states, each from mild to the worst."
        if "dce" in self._parts:
            blocks, per_block = default_size("dce", self.instrument)
            alike = (
                f", with {counted(self._overlap, 'dimension')} alike in each pair" if self._overlap else ""
            )
            yield f"The choice design: {counted(blocks, 'block')} of {per_block} pairs{alike}."
        else:
            yield "The tasks. So few states cannot be valued by choices, so only cTTO is asked."
        arms = dict.fromkeys(name for name, _ in self._arms_with_a_design())
        if arms:
            yield f"The designs of the arms that have their own: {listed(arms)}."
        if self._content["waves"]:
            yield "The waves, which are removed."

    def changes(self, designs: Content) -> Content:
        """The sections that change. `designs` are from `generated`."""
        changes: Content = {"instrument": self.instrument.model_dump(mode="json")}
        texts: Texts = {}
        for dimension in self._wanted.dimensions:
            texts |= texts_of(dimension)
        outdated = [key for dimension in self._new for key in texts_of(dimension)]
        if self._needs_other_examples:
            second = packs.second_examples(default_language(self._content).get("pack"))
            examples = {
                f"text.{key}": text for key, text in (second | {"wheelchair": self._first_example}).items()
            }
            texts |= examples
            outdated += examples
        changes["arms"] = [self._arm(arm, designs) for arm in self._content["arms"]]
        if self.changes_the_states:
            interview = self._content["interview"] | {"practice_states": practice_states_for(self.instrument)}
            if "dce" not in self._parts:
                interview["tasks"] = "ctto"
            changes |= {"interview": interview, "design": {"dce": []} | designs[""], "waves": []}
        return worded_in_default(self._content, changes, texts, outdated)

    def _arm(self, arm: Content, designs: Content) -> Content:
        """Its own wording of a dimension goes with that dimension."""
        new_codes = {dimension.code for dimension in self._new}
        languages = {}
        for code, wording in arm.get("languages", {}).items():
            kept = {
                name: texts for name, texts in wording.get("dimensions", {}).items() if name not in new_codes
            }
            languages[code] = wording | {"dimensions": kept}
        if self.changes_the_states:
            return arm | {"languages": languages, "design": designs.get(arm["name"], {})}
        return arm | {"languages": languages}

    def generated(self, progress: Progress) -> Content:
        """By the arm's name, which is empty for the study's own, and then by part."""
        if not self.changes_the_states:
            return {}
        wanted = [("", part) for part in self._parts] + self._arms_with_a_design()
        designs: Content = {}
        for done, (arm, part) in enumerate(wanted):
            of_this_one = within(
                progress, done / len(wanted), (done + 1) / len(wanted), PARTS[part].capitalize()
            )
            designs.setdefault(arm, {})
            designs[arm][part] = generate(
                part,
                self.instrument,
                priors=read_priors(None, self.instrument),
                overlap=self._overlap,
                seed=len(designs),  # so that the arms' designs still differ
                progress=of_this_one,
            )
        return designs
