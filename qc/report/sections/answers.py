"""The answers themselves: by interviewer, against severity, by their position, and by their path of offers."""

from groundwork.documents.charts import Pictures
from groundwork.documents.model import (
    Block,
    Layout,
    Paragraph,
    Style,
    Subheading,
    Table,
    aside,
    figures,
    how_to_read,
)
from groundwork.documents.printed import printed
from groundwork.phrases import number, out_of
from qc.figures.review import Review
from qc.indicators.dominance import tally
from qc.report import columns
from qc.report.silence import untested_values

PAIRS_LISTED = 8
POSITIONS_LISTED = 40  # more than a usual protocol has, and few enough for a page


def interviewer_effects(review: Review, pictures: Pictures) -> list[Block]:
    if not review.overall["responses"]:
        return [aside("Not assessed: the data has no main cTTO tasks.")]
    return [
        Table(
            [columns.by_interviewer(review, columns.VALUES)],
            how="The first three shares are of values; the spikes are ±1, ±0.5 and 0. Non-traders valued every "
            "state 1. The next two columns also count people: an inconsistency is a logically worse state valued "
            "higher. Feedback flags counts answers, which stay in every figure.",
        ),
        *_funnel(pictures),
        *untested_values(review),
        *_kruskal_wallis(review),
        Subheading("Each interviewer's values"),
        how_to_read(
            "Dark bars are the interviewer's share of each value, over the whole study's in grey. Look for a spike "
            "at 0 with nothing below it, or for spikes at round values. A bar that is cut off has its height beside it."
        ),
        *figures(pictures["by_interviewer"], "Distribution of values for each interviewer"),
    ]


def _funnel(pictures: Pictures) -> list[Block]:
    if not pictures["funnel"]:
        return []
    caption = (
        "Each point is an interviewer, and the lines show how far chance alone would reach. The diamonds come from a "
        "rank test on people, at a 5% false discovery rate. That is one test, meant for the finished data, and raises "
        "no alert. Interviewers often work in different regions, so it is a reason to look, not proof."
    )
    return [
        Subheading("Do values differ by more than chance?"),
        *figures(pictures["funnel"], "Funnel plot of interviewers' mean values", caption),
    ]


def _kruskal_wallis(review: Review) -> list[Block]:
    if not review.kruskal_wallis:
        return []
    statistic, p = review.kruskal_wallis
    p_is = f"= {number(p, 3)}"
    if p < columns.SMALLEST_P:
        p_is = f"< {columns.SMALLEST_P}"
    return [
        aside(
            f"For comparison with the literature, Kruskal-Wallis over responses gives H = {number(statistic, 1)} "
            f"(p {p_is}). It treats one person's answers as independent, so it is nearly always significant, "
            "even with no effect."
        )
    ]


def face_validity(review: Review, pictures: Pictures) -> list[Block]:
    blocks: list[Block] = []
    if review.overall["responses"]:
        blocks += _distributions(review, pictures)
    caption = (
        "The left state should win more often the worse the right one is; larger dots hold more choices."
    )
    if review.overall["responses"]:
        caption = (
            "Mean values should fall with severity. Ties and inconsistencies should grow rarer as two states lie "
            f"further apart. {caption}"
        )
    blocks += figures(pictures["severity"], alt="Answers against severity", caption=caption)
    if review.data.main_choices.empty:
        blocks.append(aside("Choice shares are not assessed: the data has no choices."))
    level_sums = Table(
        [printed(review.by_level_sum.to_dict("records"), columns.LEVEL_SUMS)],
        title="Mean and SD by level sum",
        layout=Layout.EVEN,
    )
    rankings = Table(
        [columns.by_interviewer(review, [columns.NAME, *columns.RANKINGS])],
        title="Inconsistencies in the rankings",
        how="Of the ranked pairs in which one state is logically better. "
        "A pair is inconsistent when the worse state was ranked above the better one.",
        layout=Layout.EVEN,
    )
    return [*blocks, level_sums, _inconsistent_pairs(review), rankings]


def _values_in_words(review: Review) -> str:
    overall = review.overall
    values = overall["responses"]
    text = (
        f"{number(values)} values, with mean {number(overall['mean'], 3)} and SD {number(overall['sd'], 3)}: "
        f"{out_of(overall['at_one'], values)} at 1, {out_of(overall['zero'], values)} at 0, "
        f"{out_of(overall['negative'], values)} below 0 and {out_of(overall['at_minus_one'], values)} at −1."
    )
    pairs = overall["dominance_pairs"]
    if pairs:
        text += (
            f" Of {number(pairs)} pairs in which one state is logically better, "
            f"{out_of(overall['inconsistent_pairs'], pairs)} are inconsistent and "
            f"{out_of(overall['tied_pairs'], pairs)} tied."
        )
    return text


def _distributions(review: Review, pictures: Pictures) -> list[Block]:
    return [
        Paragraph(_values_in_words(review), style=Style.LEADS_IN),
        *figures(
            pictures["overall"],
            alt="Distribution of all values, and of the worst state's",
            caption="The share of answers at each value. Some heaping at 1, 0.5, 0 and −1 is usual. "
            "A large spike at 0, with a gap below it, suggests that lead time was not explained.",
        ),
        Subheading("Values by level sum"),
        how_to_read(
            "The level sum is a rough measure of severity. As it rises, values should move to the left and spread out."
        ),
        *figures(pictures["by_level_sum"], "Distribution of values for each level sum"),
    ]


def _inconsistent_pairs(review: Review) -> Table:
    pairs = tally(review.pairs, ["better", "worse"])
    inconsistent = pairs[pairs["inconsistent"] > 0]
    # Of two that are inconsistent equally often, the one that was valued less has the larger share.
    worst_first = inconsistent.sort_values(["inconsistent", "pairs"], ascending=[False, True], kind="stable")
    return Table(
        [printed(worst_first.head(PAIRS_LISTED).to_dict("records"), columns.DOMINANCE)],
        title="Pairs most often inconsistent",
        how="Inconsistencies between close states are expected. Between distant ones, they point to a misread "
        "description. qc-figures.json has every pair.",
        layout=Layout.EVEN,
    )


def sequence_effects(review: Review, pictures: Pictures) -> list[Block]:
    by_position = review.ctto_sequence.head(POSITIONS_LISTED)
    return [
        *figures(
            pictures["sequence"],
            alt="Time and answers by position",
            caption="Times usually fall as people learn the task. A relative risk is the risk at that position over "
            "the overall risk. A changed answer turned back, was restarted or was switched. If the modal (commonest) "
            "answer grows rarer, attention may be fading. A measure that the data lacks is left out.",
        ),
        Table(
            [printed(by_position.to_dict("records"), columns.ROUNDING)],
            how="Shares of cTTO answers by how round they are. More five-year answers in late tasks suggest tiredness.",
            layout=Layout.EVEN,
        ),
    ]


def paths(review: Review, pictures: Pictures) -> list[Block]:
    return figures(
        pictures["paths"],
        alt="Shares of each kind of path by interviewer",
        caption="Straight-lining runs to an end of the scale, and satisficing stops on the way, "
        "both without turning back. Circling turns back within 0.1, which is one year of ten; "
        "wandering turns back further. Look for an interviewer whose mix is unlike the team's.",
        otherwise="Not assessed: the data has no composite TTO paths.",
    )
