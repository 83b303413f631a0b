"""What a study's own weights are, and whether they still fit its data."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property

import numpy as np
import pandas as pd

from fieldwork.models import Study
from fieldwork.queries.loading import load_usable_people
from fieldwork.queries.sample_list import load_sample
from fieldwork.sampling.population import UNKNOWN, Margin, margins
from fieldwork.sampling.sample import Population
from fieldwork.sampling.tables import population_table
from groundwork.documents.printed import Printed
from groundwork.phrases import counted, listed

NOTICED_MISS = 0.0005  # of a share


def margins_to(population: Population, study: Study, people: pd.DataFrame) -> list[Margin]:
    return margins(people, replace(load_sample(study), population=population), study.protocol)


def checksum(people: pd.DataFrame, of: Sequence[Margin]) -> str:
    """Of who is in which category."""
    rows = sorted(zip(people["interview"], *(margin.place.tolist() for margin in of), strict=True))
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


class StudyWeights:
    """Those that a study has made or loaded. `how` is what was recorded when they were set."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self.how = study.weighting
        self.at = datetime.fromisoformat(self.how["at"])
        self._people = load_usable_people(study)
        self._weights = self._people["weight"].to_numpy()
        self._is_raked = "population" in self.how

    @property
    def population(self) -> Population:
        """That to which they were raked, or else the study's."""
        return json.loads(self.how["population"]) if self._is_raked else self._study.population

    @cached_property
    def _margins(self) -> list[Margin]:
        return margins_to(self.population, self._study, self._people)

    @property
    def summary(self) -> str:
        people = self.how["people"]
        effect = self.how["design_effect"]
        known = self._weights[~np.isnan(self._weights)]
        spread = f" They run from {known.min():,.2f} to {known.max():,.2f}." if len(known) else ""
        return (
            f"{self.how['origin']}, for {counted(people, 'interview')}.{spread} "
            f"The design effect is {effect:.3f}, so they count like {people / effect:,.0f} unweighted ones."
        )

    @cached_property
    def out_of_date(self) -> str:
        """Empty while they are not."""
        lacking = int(np.isnan(self._weights).sum())
        still_weighted = len(self._weights) - lacking
        gone = self.how["people"] - still_weighted
        reasons = []
        if lacking:
            reasons.append(f"{counted(lacking, 'usable interview has', 'usable interviews have')} no weight")
        if gone:
            reasons.append(
                counted(gone, "weighted interview no longer counts", "weighted interviews no longer count")
            )
        if self._is_raked and not reasons and self.how["checksum"] != checksum(self._people, self._margins):
            reasons.append("someone's category has changed")
        if self._is_raked and self._study.margins not in (
            self.how["studys_population"],
            self.how["population"],
        ):
            reasons.append("the population table has been replaced")
        return f"The weights are out of date: {listed(reasons)}." if reasons else ""

    @property
    def notes(self) -> list[str]:
        if not self._is_raked or self.out_of_date:
            return []
        notes = []
        miss = 0.0
        for margin in self._margins:
            unknown = int((margin.place == UNKNOWN).sum())
            if unknown:
                notes.append(
                    f"{counted(unknown, 'person has', 'people have')} no category of {margin.variable}, "
                    "so only the other variables weight them."
                )
            totals = margin.totals(self._weights)
            miss = max(miss, np.abs(totals / totals.sum() - margin.shares).max())
        if miss > NOTICED_MISS:
            notes.append(f"After trimming, a share misses the population's by up to {100 * miss:.1f} points.")
        return notes

    @property
    def for_manifest(self) -> dict[str, object]:
        made = {name: self.how[name] for name in ("origin", "people", "design_effect")}
        return made | {
            "population": json.loads(self.how.get("population", "null")),
            "out_of_date": self.out_of_date,
        }

    @property
    def table(self) -> Printed | None:
        return population_table(self._margins, np.nan_to_num(self._weights))


def weights_warning(study: Study) -> str:
    return StudyWeights(study).out_of_date if study.weighting else ""
