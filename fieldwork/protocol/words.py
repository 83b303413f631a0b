"""A study's wording in one language, with its plurals and numerals. The browser's `wording.js` does the same."""

from babel.units import format_unit

from fieldwork.protocol.routing import Node, Routing
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.texts import PLACEHOLDER, locale_of

# By the name of a numbering system. Any other is printed with Western digits.
ZEROS = {
    "arab": "٠",
    "arabext": "۰",
    "beng": "০",
    "deva": "०",
    "fullwide": "０",
    "khmr": "០",
    "mymr": "၀",
    "thai": "๐",
}
MONTHS_IN_A_YEAR = 12


class Words:
    def __init__(self, protocol: Protocol, code: str) -> None:
        self.code = code
        self.language = protocol.languages[code]
        self.texts = self.language.text
        self._dimensions = protocol.instrument.codes
        self._locale = locale_of(code)
        zero = ord(ZEROS.get(self.language.numerals, "0"))
        self._digits = {ord(str(digit)): zero + digit for digit in range(10)}

    def number(self, number: float) -> str:
        return f"{number:g}".translate(self._digits)

    def _filled(self, template: str, values: dict[str, str | float]) -> str:
        shown = {}
        for name, value in values.items():
            shown["{" + name + "}"] = value if isinstance(value, str) else self.number(value)
        return PLACEHOLDER.sub(lambda found: shown.get(found[0], found[0]), template)

    def text(self, key: str, **values: str | float) -> str:
        return self._filled(self.texts[key], values)

    def years(self, years: float) -> str:
        """Whole or half."""
        count = int(years)
        if count == years:
            return self._whole_years(count)
        if count == 0:
            return self.text("half_year")
        return self.text("years_and_half", years=self._whole_years(count))

    def _whole_years(self, count: int) -> str:
        forms = self.language.years
        form = self._locale.plural_form(count) if self._locale else "other"
        template = next((text for name, text in forms.items() if name == form), forms["other"])
        return self._filled(template, {"count": count})

    def lives(self, routing: Routing, node: Node) -> tuple[str, str]:
        """The sentences above the bars of life A and life B."""
        life_a = self.text("immediate_death")
        if node.years:
            life_a = self.text("life_in_full_health", time=self.years(node.years))
        in_the_state = self.years(routing.state_years)
        if node.lead_time:
            return life_a, self.text(
                "life_with_lead_time", lead=self.years(routing.lead_years), time=in_the_state
            )
        return life_a, self.text("life_in_state", time=in_the_state)

    def period(self, months: int) -> str:
        """In English where the language is not known."""
        count, unit = months, "duration-month"
        if months and months % MONTHS_IN_A_YEAR == 0:
            count, unit = months // MONTHS_IN_A_YEAR, "duration-year"
        return format_unit(count, unit, locale=self._locale or "en").translate(self._digits)

    def describe(self, state: str) -> list[str]:
        """A sentence for each dimension, or the one sentence of an example or of `dead`."""
        if not state.isdecimal():
            return [self.text(state)]
        levels = zip(self._dimensions, state, strict=True)
        return [self.language.dimensions[code].levels[int(level) - 1] for code, level in levels]
