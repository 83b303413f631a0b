import tempfile
import zipfile
from pathlib import Path
from typing import Any

from django.db.models import Max

from analysis.exports.writing import ExportOptions, write_export
from fieldwork.models import Job
from groundwork.progress import Progress


def build_export(job: Job, folder: Path, progress: Progress) -> dict[str, Any]:
    options = ExportOptions(**job.options)
    name = f"{job.study.slug}-{'raw' if options.raw else 'cleaned'}-{options.format}.zip"
    with tempfile.TemporaryDirectory() as unpacked:
        manifest = write_export(job.study, options, Path(unpacked), progress)
        progress(0.92, "Packing")
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(Path(unpacked).iterdir()):
                archive.write(path, path.name)
    # Tells a withdrawal whether this export can hold the respondent.
    last = job.study.interviews.aggregate(last=Max("id", default=0))["last"]
    return {"rows": manifest["rows"], "last_interview": last}
