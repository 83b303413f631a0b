"""What the study report reads of a study."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from fieldwork.dataset.frames import Dataset
from fieldwork.models import Study
from fieldwork.protocol.schema import Protocol
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from fieldwork.sampling.sample import Sample
from groundwork.database import snapshot

ONLINE_SAMPLE = "the online sample"
INTERVIEWED_SAMPLE = "the interviewed sample"


@dataclass(frozen=True)
class Fieldwork:
    """Of a whole study, or of one of its two `samples`."""

    study: Study
    everything: Dataset
    sample: Sample
    drawn_from: Mapping[str, int | None]  # each interview's version of the protocol; an imported one has none
    versions: dict[int, Protocol]  # by id, the latest last

    @cached_property
    def complete(self) -> Dataset:
        """The real, complete interviews under the study's method, before any exclusion."""
        dataset = self.everything
        everyone = dataset.interviews
        is_real = ~(everyone["training"] | dataset.is_left_out_as_pilot | dataset.is_held_apart)
        return dataset.only((everyone["status"] == "complete") & is_real)

    @cached_property
    def _version_ids(self) -> list[int | None]:
        return [self.drawn_from[code] for code in self.complete.interviews["interview"]]

    @property
    def imported(self) -> int:
        """Of the complete interviews."""
        return self._version_ids.count(None)

    @property
    def any_imported(self) -> bool:
        """Only the researcher can say how those were conducted."""
        return self.imported > 0

    @property
    def protocols(self) -> list[Protocol]:
        """Under which the other complete interviews were conducted, the latest last."""
        used = set(self._version_ids)
        return [protocol for version_id, protocol in self.versions.items() if version_id in used]

    @property
    def any_online(self) -> bool:
        return bool(self.complete.is_self_completed.any())

    @property
    def all_online(self) -> bool:
        return bool(self.complete.is_self_completed.all())

    @cached_property
    def samples(self) -> dict[str, "Fieldwork"]:
        """Those who answered online and those who were interviewed, by name. A study's only sample has no name."""
        if self.all_online or not self.any_online:
            return {"": self}
        is_online = self.everything.is_self_completed
        return {
            ONLINE_SAMPLE: replace(self, everything=self.everything.only(is_online)),
            INTERVIEWED_SAMPLE: replace(self, everything=self.everything.only(~is_online)),
        }


def load_fieldwork(study: Study) -> Fieldwork:
    with snapshot():
        dataset = load_dataset(study)
        sample = load_sample(study)
        drawn_from = dict(study.interviews.values_list("code", "drawn_from"))
    versions = study.versions.filter(id__in=set(drawn_from.values())).order_by("number")
    return Fieldwork(
        study=study,
        everything=dataset,
        sample=sample,
        drawn_from=drawn_from,
        versions={version.id: version.protocol for version in versions},
    )
