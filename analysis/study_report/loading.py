"""What the study report reads of a study."""

from dataclasses import dataclass

from fieldwork.dataset.frames import Dataset
from fieldwork.models import Study
from fieldwork.protocol.schema import Protocol
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.sample_list import load_sample
from fieldwork.sampling.sample import Sample
from groundwork.database import snapshot


@dataclass(frozen=True)
class Fieldwork:
    study: Study
    everything: Dataset
    complete: Dataset  # the real, complete interviews under the study's method, before any exclusion
    sample: Sample
    imported: int  # of those
    protocols: list[Protocol]  # under which the others were conducted, the latest last

    @property
    def any_imported(self) -> bool:
        """Only the researcher can say how those were conducted."""
        return self.imported > 0


def load_fieldwork(study: Study) -> Fieldwork:
    with snapshot():
        dataset = load_dataset(study)
        sample = load_sample(study)
        drawn_from = dict(study.interviews.values_list("code", "drawn_from"))
    everyone = dataset.interviews
    is_real = ~(everyone["training"] | dataset.is_left_out_as_pilot | dataset.is_held_apart)
    complete = dataset.only((everyone["status"] == "complete") & is_real)
    # An imported interview was drawn from no version of the protocol.
    version_ids: list[int | None] = [drawn_from[code] for code in complete.interviews["interview"]]
    versions = study.versions.filter(id__in=set(version_ids)).order_by("number")
    return Fieldwork(
        study=study,
        everything=dataset,
        complete=complete,
        sample=sample,
        imported=version_ids.count(None),
        protocols=[version.protocol for version in versions],
    )
