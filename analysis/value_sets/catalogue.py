"""The built-in value sets and summary scores, from their published coefficients."""

from functools import cache
from pathlib import Path

import numpy as np

from analysis.value_sets.value_set import ValueSet, read_value_set, summary_score, summed_losses
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import all_states
from groundwork.errors import InputError, quoted
from groundwork.source import Source

# Levels 2 to 5 of mobility, self-care, usual activities, pain/discomfort and anxiety/depression.
SPAIN = (
    (0.0839717, 0.0992505, 0.2497363, 0.337318),
    (0.0500236, 0.053293, 0.1640509, 0.1961494),
    (0.0440448, 0.0489321, 0.1351463, 0.153155),
    (0.077983, 0.1011491, 0.2454973, 0.3818179),
    (0.0807394, 0.1275334, 0.2704687, 0.3477585),
)
URUGUAY = (
    (0.014, 0.0322, 0.1077, 0.2987),
    (0.0256, 0.0609, 0.1169, 0.2734),
    (0.0424, 0.0455, 0.1183, 0.2315),
    (0.0171, 0.0607, 0.187, 0.2705),
    (0.0095, 0.0435, 0.1043, 0.1771),
)
SINGAPORE = (
    (0.052, 0.114, 0.230, 0.354),
    (0.106, 0.213, 0.285, 0.342),
    (0.062, 0.139, 0.201, 0.221),
    (0.048, 0.048, 0.276, 0.296),
    (0.016, 0.114, 0.142, 0.210),
)
CANADA_PER_LEVEL = (0.0389, 0.0458, 0.0195, 0.0444, 0.0376)
CANADA_AT_4_OR_5 = (0.0510, 0.0584, 0.1103, 0.1409, 0.1277)
SUMMARY_SCORES = {
    "summary-equal": (
        (5.07, 9.75, 15.28, 20.00),
        (6.04, 11.54, 16.55, 20.00),
        (4.82, 10.04, 15.79, 20.00),
        (4.10, 9.31, 15.37, 20.00),
        (5.46, 10.77, 16.21, 20.00),
    ),
    "summary-vas": (
        (4.51, 8.67, 13.58, 17.78),
        (2.62, 5.01, 7.18, 8.68),
        (5.67, 11.81, 18.57, 23.52),
        (4.89, 11.09, 18.30, 23.82),
        (7.15, 14.11, 21.24, 26.21),
    ),
    "summary-irt": (
        (10.53, 14.34, 18.34, 25.90),
        (7.71, 12.05, 17.59, 26.47),
        (13.63, 18.58, 22.15, 26.94),
        (7.77, 8.97, 10.73, 13.55),
        (3.10, 4.26, 5.35, 7.14),
    ),
    "summary-mirt": (
        (12.10, 15.08, 19.86, 25.67),
        (2.32, 3.48, 5.65, 9.38),
        (10.18, 12.62, 15.04, 16.76),
        (7.02, 12.92, 17.53, 23.42),
        (7.32, 13.20, 18.40, 24.77),
    ),
}


def _from_level_one(table: tuple[tuple[float, ...], ...]) -> list[list[float]]:
    return [[0.0, *row] for row in table]


@cache
def built_in() -> dict[str, ValueSet]:
    instrument = Instrument()
    states = all_states(instrument)
    has_problems, severe = (states > 1).any(axis=1), (states >= 4).sum(axis=1)
    spain, uruguay, singapore = map(_from_level_one, (SPAIN, URUGUAY, SINGAPORE))
    canada = [
        [step * level + jump * (level >= 4) for level in range(1, 6)]
        for step, jump in zip(CANADA_PER_LEVEL, CANADA_AT_4_OR_5, strict=True)
    ]
    sets = {
        "spain-2018": (spain, 1 - summed_losses(instrument, spain), "Ramos-Goñi (2018), chapter 9, model 3"),
        "uruguay-2016": (
            uruguay,
            1 - 0.0126 * has_problems - summed_losses(instrument, uruguay),
            "Ramos-Goñi (2018), chapter 7; Qual Life Res 2016;25(2):323-33",
        ),
        "singapore-heart": (
            singapore,
            1 - (summed_losses(instrument, singapore) + 0.246 * (severe > 0)) / 0.865,
            "Gandhi et al., An EQ-5D-5L value set based on preferences of patients with heart disease, table 3",
        ),
        "canada-2016": (
            canada,
            1.1351 - summed_losses(instrument, canada) + 0.0085 * np.maximum(severe - 1, 0) ** 2,
            "The Canadian EQ-5D-5L value set (2016), as given in McClure (2020)",
        ),
    }
    janssen = "Janssen, Finch and Bonsel, Towards a patient-reported summary score for EQ-5D, table 2"
    return {
        name: ValueSet(name, instrument, values, "1", citation, main_effects=effects)
        for name, (effects, values, citation) in sets.items()
    } | {
        name: summary_score(name, instrument, _from_level_one(table), janssen)
        for name, table in SUMMARY_SCORES.items()
    }


def find_value_set(name: str | Path | ValueSet) -> ValueSet:
    """A built-in name, or the path of a table with `state` and `value`."""
    if isinstance(name, ValueSet):
        return name
    if known := built_in().get(str(name).strip().lower()):
        return known
    if Path(name).is_file():
        return read_value_set(Source.at(Path(name)))
    raise InputError(f"{quoted(name)} is neither a file nor a built-in value set: {', '.join(built_in())}.")
