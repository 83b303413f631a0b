"""One person's rows of `dce.csv`, written as a line of letters."""

# The left state is the better one in a practice and in a check.
_TASKS = {
    "p": ("practice", "11111", "55555"),
    "c": ("dominance", "11211", "45255"),
    "m": ("main", "21345", "33211"),
}
_SIDES = {"L": "left", "R": "right"}
# A practice, and then five main choices with a check before, among and after them.
ROLES = "pcmmcmmmc"
ATTENTIVE = "LLRRLLRLL"


def choices_of(interview, sides=ATTENTIVE, seconds=20, roles=ROLES):
    """`seconds` is for each choice, or a list with each one's."""
    times = seconds if isinstance(seconds, list) else [seconds] * len(roles)
    rows = []
    for position, (role, side, time) in enumerate(zip(roles, sides, times, strict=True)):
        name, left, right = _TASKS[role]
        row = {"interview": interview, "position": position, "role": name, "left": left, "right": right}
        rows.append(row | {"choice": _SIDES[side], "seconds": time})
    return rows
