import tempfile
import zipfile
from pathlib import Path

from analysis.exports.writing import ExportOptions, write_export
from fieldwork.models import Job
from groundwork.progress import Progress


def build_export(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    options = ExportOptions(**job.options)
    name = f"{job.study.slug}-{'raw' if options.raw else 'cleaned'}-{options.format}.zip"
    with tempfile.TemporaryDirectory() as unpacked:
        manifest = write_export(job.study, options, Path(unpacked), progress)
        progress(0.92, "Packing")
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(Path(unpacked).iterdir()):
                archive.write(path, path.name)
    return {
        "rows": manifest["rows"],
        "weights_warning": manifest.get("weights", {}).get("out_of_date"),
    }
