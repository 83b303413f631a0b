from typing import TypeAlias

from groundwork.messages import AS_TYPED, Message, Naming, problem, sentences

# A finished sentence will do for a problem that reads the same everywhere, and that no code acts on.
Problem: TypeAlias = Message | str
LONGEST_QUOTE = 40


class InputError(Exception):
    """Something a user can put right. Pages and commands show it with no traceback.

    `problems` are its sentences, as a terminal shows them. They are public.
    """

    def __init__(self, *problems: Problem) -> None:
        self.messages = [as_message(given) for given in problems]
        self.problems = self.sentences()
        super().__init__("\n".join(self.problems))

    def sentences(self, naming: Naming = AS_TYPED) -> list[str]:
        return sentences(self.messages, naming)

    def has_code(self, code: str) -> bool:
        return any(message.has_code(code) for message in self.messages)


def as_message(given: Problem) -> Message:
    if isinstance(given, Message):
        return given
    return problem("refused", "{sentence}", sentence=given)


def quoted(text: object) -> str:
    """A user's value, short enough for a message."""
    shown = str(text)
    if len(shown) > LONGEST_QUOTE:
        return f"'{shown[:LONGEST_QUOTE]}…'"
    return f"'{shown}'"
