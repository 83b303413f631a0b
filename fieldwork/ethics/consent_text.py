"""The words to which a respondent agrees, and the name of that version of them."""

import hashlib
import json
from typing import NamedTuple

from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.schema import Protocol


class ConsentText(NamedTuple):
    language: str
    title: str
    body: str
    question: str
    yes: str
    no: str

    @classmethod
    def of(cls, protocol: Protocol, language: str) -> "ConsentText":
        text = protocol.languages[language].text
        keys = ("welcome_title", "welcome_body", "consent_question", "consent_yes", "consent_no")
        return cls(language, *(text[key] for key in keys))

    @property
    def version(self) -> str:
        """It follows from the words alone, so no other edit changes it, and no restore."""
        digest = hashlib.sha256(json.dumps(list(self)).encode()).hexdigest()
        return f"{self.language}-{digest[:6]}"


def consent_texts_in(protocol: Protocol, language: str) -> list[ConsentText]:
    """Each that one of the arms has, once."""
    texts = (ConsentText.of(as_met_in(protocol, arm), language) for arm in protocol.arm_names)
    return list(dict.fromkeys(texts))
