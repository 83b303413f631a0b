"""The study report's sections, in their order."""

from collections.abc import Mapping, Sequence

from django.conf import settings
from django.utils import timezone

from analysis.exports.writing import raw_checksums
from analysis.modelling.runs import Run
from analysis.study_report import collection, exclusions, experiment, methods, people, results
from analysis.study_report.brief import Answers
from analysis.study_report.draft import Draft
from analysis.study_report.loading import Fieldwork
from groundwork.documents.dates import long_date
from groundwork.documents.model import Block, Document, Paragraph, Style, strong
from groundwork.phrases import counted


def write_draft(answers: Answers, work: Fieldwork, runs: Mapping[str, Run], refused: Sequence[str]) -> Draft:
    """The first run gives the value set."""
    name, chosen = next(iter(runs.items()))
    draft = Draft(answers, work.everything.is_simulated)
    methods.instrument(draft, work)
    methods.design(draft, work)
    methods.sampling(draft, work)
    collection.collection(draft, work)
    exclusions.quality_control(draft, work)
    exclusions.exclusions(draft, work, chosen)
    people.respondents(draft, work, chosen)
    results.models(draft, runs, refused)
    if chosen.fit.is_latent:
        results.latent_scale(draft, name, chosen.fit, is_the_only_model=len(runs) == 1)
        experiment.arms(draft, chosen.fit)
    else:
        results.value_set(draft, name, chosen.fit, is_the_only_model=len(runs) == 1)
        experiment.arms(draft, chosen.fit)
        results.uncertainty(draft, name, chosen.fit)
        results.scoring(draft, chosen.fit)
    _reproducing(draft, work, runs)
    draft.section("Checklist")
    draft.table(draft.checklist.table())
    return draft


def _reproducing(draft: Draft, work: Fieldwork, runs: Mapping[str, Run]) -> None:
    slug = work.study.slug
    # So that no page's foot comes between the lines that a reader copies.
    draft.section("Reproducing this report", on_a_new_page=True)
    draft.say(
        "These commands give the data, each model's files, and this report, for which report.toml holds the models and "
        "the researcher's answers. They are also in reproduce.txt."
    )
    draft.code(f"evenpoint export {slug} --raw --rules none --no-events --out data")
    for position, run in enumerate(runs.values(), 1):
        draft.code(f"evenpoint fit {slug} {run.flags} --out model-{position}")
    draft.code(f"evenpoint study_report {slug} --brief report.toml --out report")
    draft.say(
        "The export's files have these SHA-256 checksums, which its manifest lists too. "
        "If they differ, the data has changed since this report."
    )
    for file_name, checksum in raw_checksums(work.everything).items():
        draft.code(f"{checksum}  {file_name}")


def as_document(draft: Draft, work: Fieldwork) -> Document:
    study = work.study
    today = long_date(timezone.localdate(timezone=study.zone))
    blocks: list[Block] = [
        Paragraph(
            f"{study.protocol.instrument.name}. Made with Evenpoint {settings.VERSION} on {today}. "
            "Text with a line beside it is the researcher's.",
            style=Style.SOFT,
        )
    ]
    if draft.missing:
        how_many = counted(len(draft.missing), "thing is", "things are")
        where = f" {how_many} marked as missing. The checklist at the end shows where."
        blocks.append(Paragraph(strong("A draft."), where, style=Style.LACKING))
    blocks += draft.sections
    return Document("Study report", study.title, work.everything.is_simulated, "Methods and results", blocks)
