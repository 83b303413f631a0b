"""Write one export into a folder."""

import hashlib
import json
import tempfile
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from django.conf import settings

from analysis.cleaning import Cleaning, clean
from analysis.exports.deidentify import Deidentifier
from analysis.exports.flow import flow_diagram, from_first_approach
from analysis.exports.formats import write_tables
from analysis.exports.model_table import model_table
from analysis.exports.variables import codebook, described
from analysis.weighting.standing import StudyWeights
from fieldwork.dataset.frames import Dataset, typed_frame
from fieldwork.dataset.schema import CLEANING_REASON, LOGS, TABLES
from fieldwork.models import Study
from fieldwork.protocol.files import as_toml
from fieldwork.queries.loading import event_chunks, load_dataset, set_aside_events
from fieldwork.queries.sample_list import load_sample
from fieldwork.sampling.sample import Sample
from fieldwork.sampling.tables import people_table
from groundwork.database import snapshot
from groundwork.documents.charts import as_png
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched
from groundwork.tables.writer import write_csv


@dataclass(frozen=True)
class ExportOptions:
    format: str = "csv"
    raw: bool = False
    rules: Sequence[str] | None = None  # None: the study's own
    deidentified: bool = False
    events: bool = True
    protocol_version: int | None = None  # only that version's interviews, as a study of their own


def write_export(
    study: Study, options: ExportOptions, folder: Path, progress: Progress = unwatched
) -> dict[str, Any]:
    """Returns the manifest."""
    progress(0.02, "Reading the study")
    interviews = study.interviews.all()
    is_the_whole_study = options.protocol_version is None
    if options.protocol_version is not None:
        study = _as_under(study, options.protocol_version)
        interviews = interviews.filter(drawn_from=study.current_version)

    log_rows = {}  # how many each log has, if it is written
    with snapshot():  # so that the events agree with the answers, even while interviews come in
        dataset = load_dataset(study, interviews)
        sample = load_sample(study) if is_the_whole_study else Sample()
        weights = StudyWeights(study) if is_the_whole_study and study.weighting else None
        set_aside = set_aside_events(interviews if options.raw else interviews.none())
        masking = None
        if options.deidentified:
            masking = Deidentifier(dataset, study.seed, set_aside["interview"])
            dataset = masking.dataset(dataset)
            set_aside = masking.set_aside(set_aside)
        cleaning = clean(dataset, options.rules)
        dataset = _with_reasons(cleaning) if options.raw else cleaning.cleaned()
        if options.events:
            log_rows["events"] = _write_events(study, dataset, masking, folder, progress)
    if options.raw:
        write_csv(set_aside, folder / "set_aside.csv")
        log_rows["set_aside"] = len(set_aside)

    progress(0.8, "Writing the tables")
    protocol = dataset.protocol
    tables = [
        *(described(schema, dataset.table(schema.name), protocol) for schema in TABLES),
        model_table(dataset),
    ]
    title = f"SIMULATED: {study.title}" if study.simulated else study.title
    write_tables(tables, folder, options.format, title)
    logs = [
        described(schema, typed_frame(schema, []), protocol) for schema in LOGS if schema.name in log_rows
    ]
    write_csv(codebook([*tables, *logs]), folder / "codebook.csv")
    flow = from_first_approach(cleaning.flow, sample.response, int(cleaning.raw.is_self_completed.sum()))
    write_csv(flow, folder / "flow.csv")
    (folder / "flow.png").write_bytes(as_png(flow_diagram(flow, study.simulated)))
    if sample.people and not masking:
        write_csv(people_table(sample), folder / "sample.csv")
    (folder / "protocol.toml").write_bytes(as_toml(protocol).encode())
    manifest: dict[str, object] = {
        "format": 1,
        "software": f"Evenpoint {settings.VERSION}",
        "study": study.slug,
        "simulated": study.simulated,
        "protocol": {
            "file": "protocol.toml",
            "version": study.current_version.number,
            "instrument": protocol.instrument.name,
        },
        "file_format": options.format,
        "raw": options.raw,
        "deidentified": options.deidentified,
        "rules": cleaning.rules,
    }
    if sample.response:
        manifest["response_rate"] = sample.response.rate
    if weights:
        manifest["weights"] = weights.for_manifest
    manifest["rows"] = {table.name: len(table.frame) for table in tables} | log_rows
    manifest["sha256"] = {path.name: _checksum(path) for path in sorted(folder.iterdir())}
    (folder / "manifest.json").write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")
    return manifest


def raw_checksums(dataset: Dataset) -> dict[str, str]:
    """Of the tables of a raw CSV export with no optional rule, as its manifest gives them."""
    raw = _with_reasons(clean(dataset, []))
    tables = [described(schema, raw.table(schema.name), raw.protocol) for schema in TABLES]
    with tempfile.TemporaryDirectory() as folder:
        write_tables(tables, Path(folder), "csv", "")
        return {path.name: _checksum(path) for path in sorted(Path(folder).iterdir())}


def _as_under(study: Study, number: int) -> Study:
    version = study.versions.filter(number=number).first()
    if not version:
        raise InputError(f"The study has no protocol version {number}.")
    then = copy(study)
    then.current_version = version
    return then


def _with_reasons(cleaning: Cleaning) -> Dataset:
    marked = {}
    for name, reasons in cleaning.reasons.items():
        marked[name] = cleaning.raw.table(name).copy()
        marked[name][CLEANING_REASON] = pd.array(reasons, dtype="str")
    return cleaning.raw.with_tables(marked)


def _write_events(
    study: Study, dataset: Dataset, masking: Deidentifier | None, folder: Path, progress: Progress
) -> int:
    """Always CSV, and a few interviews at a time: a large study has millions of events."""
    codes = dataset.interviews["interview"].tolist()
    if masking:
        originals = {pseudonym: code for code, pseudonym in masking.ids.items()}
        codes = [originals[pseudonym] for pseudonym in codes]
    rows = 0
    people = 0
    with (folder / "events.csv").open("w", encoding="utf-8", newline="") as file:
        for place, events in enumerate(event_chunks(study, codes)):
            write_csv(masking.events(events) if masking else events, file, header=place == 0)
            rows += len(events)
            people += events["interview"].nunique()
            progress(0.1 + 0.7 * people / max(len(codes), 1), "Writing the paradata")
    return rows


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
