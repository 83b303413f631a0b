"""How many people an arm needs, for its mean value to be told from another arm's."""

import math

from scipy.special import ndtri

from fieldwork.designs.assessment import Assumptions
from groundwork.arrays import Z_95
from groundwork.errors import InputError

POWER = 0.8  # the conventional one, with a two-sided test at 5%
USUAL_DIFFERENCE = 0.1


def _variance_of_a_persons_mean(tasks: float, assumed: Assumptions) -> float:
    return assumed.variance * (assumed.correlation + (1 - assumed.correlation) / tasks)


def people_in_each_arm(difference: float, tasks: float, assumed: Assumptions) -> int:
    """With usable answers, in two arms of one size. `tasks` is the number of states that each person values."""
    if not 0.001 <= abs(difference) <= 3:
        raise InputError("The difference must be between 0.001 and 3, such as 0.1.")
    errors_apart = Z_95 + ndtri(POWER)
    return math.ceil(2 * _variance_of_a_persons_mean(tasks, assumed) * (errors_apart / difference) ** 2)


def smallest_difference(people: tuple[float, float], tasks: float, assumed: Assumptions) -> float:
    """That two arms can show with this power, if so many are recruited to them."""
    usable = [recruited * (1 - assumed.loss) for recruited in people]
    error = math.sqrt(_variance_of_a_persons_mean(tasks, assumed) * (1 / usable[0] + 1 / usable[1]))
    return float((Z_95 + ndtri(POWER)) * error)
