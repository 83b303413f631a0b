from dataclasses import asdict
from pathlib import Path

import numpy as np

from fieldwork.designs.generation import generate
from fieldwork.designs.review import review
from fieldwork.models import Job
from fieldwork.protocol.design_files import as_table
from fieldwork.protocol.instrument import Instrument
from groundwork.progress import Progress
from groundwork.tables.writer import write_csv


def generate_design(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    options = dict(job.options)
    part = options.pop("part")
    options.pop("arm", None)  # which only says where the design would be used
    priors = np.array(options.pop("priors"))
    instrument = Instrument.model_validate(options.pop("instrument"))
    blocks = generate(part, instrument, priors=priors, progress=progress, **options)
    write_csv(as_table(blocks, part), folder / f"{part}-design.csv")
    return {"blocks": blocks, "review": asdict(review(part, blocks, instrument, priors))}
