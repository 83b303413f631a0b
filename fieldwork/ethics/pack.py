"""Write the ethics pack, for a command or a job."""

from pathlib import Path

from fieldwork.ethics.data_protection import data_protection
from fieldwork.ethics.information_sheet import information_sheet, is_untranslated
from fieldwork.ethics.questionnaire import questionnaire
from fieldwork.models import Job, Study
from fieldwork.protocol.retention import NAMES, parts_without_a_period
from fieldwork.protocol.schema import ETHICS_FACTS, Protocol
from groundwork.documents.pdf import write_document, write_pdf
from groundwork.phrases import listed
from groundwork.progress import Progress


def gaps_in_pack(protocol: Protocol) -> list[str]:
    """What a committee will miss. The PDFs mark each of these."""
    gaps = []
    unsaid = [label.lower() for name, label in ETHICS_FACTS.items() if not getattr(protocol.ethics, name)]
    if unsaid:
        gaps.append(f"Not yet given: {'; '.join(unsaid)}.")
    unset = [NAMES[part] for part in parts_without_a_period(protocol)]
    if unset:
        gaps.append(f"No period is set for keeping {listed(unset)}.")
    for code, language in protocol.languages.items():
        if is_untranslated(protocol, code):
            gaps.append(f"The information sheet is not yet in {language.name}.")
    return gaps


def write_ethics_pack(study: Study, folder: Path, progress: Progress) -> None:
    languages = study.protocol.languages
    for done, (code, language) in enumerate(languages.items()):
        progress(done / (len(languages) + 1), f"Writing in {language.name}")
        write_document(folder / f"questionnaire-{code}.pdf", questionnaire(study, code), study.zone)
        sheet = information_sheet(study, code)
        write_pdf(folder / f"information-sheet-{code}.pdf", "ethics/sheet.html", sheet, study.zone)
    write_document(folder / "data-protection.pdf", data_protection(study), study.zone)


def build_ethics_pack(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    write_ethics_pack(job.study, folder, progress)
    return {"gaps": gaps_in_pack(job.study.protocol)}
