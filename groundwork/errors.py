class InputError(Exception):
    """Something a user can put right. Pages and commands show it as it is, with no traceback."""

    def __init__(self, *problems: str) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(problems))


def quoted(text: object) -> str:
    """A user's value, short enough for a message."""
    shown = str(text)
    return f"'{shown[:40]}…'" if len(shown) > 40 else f"'{shown}'"
