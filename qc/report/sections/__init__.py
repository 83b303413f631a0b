"""The numbered sections of the QC report. The Indicators page shows them all, and the dashboard some pieces."""

from collections.abc import Sequence

from groundwork.documents.charts import Pictures
from groundwork.documents.model import Section, Subheading
from qc.figures.review import Review
from qc.report.extras import Extra
from qc.report.sections import answers, compliance, groups, respondents, sample

# Each has its anchor, its title and the function that gives its blocks. One with no blocks is left out.
SECTIONS = [
    ("sample", "Sample", sample.sample),
    ("respondents", "Respondents' attention", respondents.respondents),
    ("compliance", "Protocol compliance", compliance.compliance),
    ("effects", "Interviewer effects", answers.interviewer_effects),
    ("validity", "Face validity", answers.face_validity),
    ("sequence", "Sequence effects", answers.sequence_effects),
    ("paths", "Paths", answers.paths),
    ("arms", "Arms", groups.arms),
    ("modes", "Modes", groups.modes),
    ("releases", "Releases of the screens", groups.releases),
]
OF_INTERVIEWS = ("compliance", "effects", "paths")  # they say nothing where there was no interviewer


def all_sections(review: Review, pictures: Pictures, extras: Sequence[Extra]) -> list[Section]:
    sections: list[Section] = []
    for anchor, title, blocks_of in SECTIONS:
        if anchor in OF_INTERVIEWS and not review.has_interviewers:
            continue
        blocks = blocks_of(review, pictures)
        for extra in extras:
            if extra.within == anchor:
                blocks += [Subheading(extra.title), *extra.blocks]
        if blocks:
            sections.append(Section(f"{len(sections) + 1}. {title}", blocks, anchor))
    for position, extra in enumerate([extra for extra in extras if not extra.within], 1):
        sections.append(Section(extra.title, extra.blocks, f"extra-{position}"))
    return sections
