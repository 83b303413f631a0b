"""What a cTTO path says: how the respondent searched, and the interval that their value lies in."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

CLASSES = ("straight_lining", "satisficing", "circling", "wandering")
STEPS = 20  # offers are handled as whole twentieths
OPENING = 3  # offers that the routing fixes before the steps begin
# Full health, dead, the floor, and one step from each.
_ENDS = {0, 1, -1, STEPS - 1, 1 - STEPS, STEPS, -STEPS}
_CIRCLING_SPAN = 2  # one year
_JUMP = -STEPS // 2  # the first offer below dead
# The interval of each path that ends within the opening.
_SHORT_PATHS = {
    (STEPS,): (0.995, 1.0),
    (STEPS, 0): (-0.05, 0.05),
    (STEPS, 0, STEPS // 2): (0.45, 1.0),
    (STEPS, 0, _JUMP): (-1.0, -0.45),
    (STEPS, 0, 1): (0.0, 1.0),
}


class Search(NamedTuple):
    kind: str  # of CLASSES
    low: float
    high: float


@lru_cache(maxsize=50_000)
def read_path(path: str) -> Search | None:
    """None for no path, or one that the composite routing cannot have given."""
    offers: list[int] = []
    for word in path.split():
        offer = round(float(word.removesuffix("L")) * STEPS)
        if not offers or offer != offers[-1]:  # 0 and 0L are one offer
            offers.append(offer)
    if tuple(offers[:OPENING]) not in _SHORT_PATHS:
        return None
    direct = "straight_lining" if offers[-1] in _ENDS else "satisficing"
    if len(offers) <= OPENING:
        return Search(direct, *_SHORT_PATHS[tuple(offers)])
    rising = [later > earlier for earlier, later in pairwise(offers[OPENING - 1 :])]
    if len(set(rising)) == 1:  # they never turned, so the value may lie anywhere further on
        last = offers[-1]
        section_top = STEPS if last > 0 else 0
        section_bottom = 0 if last >= 0 else -STEPS
        return _spanning(direct, [offers[-2], section_top if rising[0] else section_bottom])
    first_turn = OPENING - 1 + rising.index(not rising[0])
    from_first_turn = offers[first_turn:]
    kind = "circling" if max(from_first_turn) - min(from_first_turn) <= _CIRCLING_SPAN else "wandering"
    # A jump to −0.5 is the routing's doing, and says nothing unless the respondent stayed there.
    meant = [later for earlier, later in pairwise(offers[OPENING - 1 :]) if (earlier, later) != (0, _JUMP)]
    return _spanning(kind, [*meant, offers[-1]])


def _spanning(kind: str, offers: list[int]) -> Search:
    return Search(kind, min(offers) / STEPS, max(offers) / STEPS)
