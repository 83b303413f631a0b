"""Comparisons of arms, of modes of interview and of releases. A study with only one has no such section."""

import pandas as pd

from groundwork.documents.charts import Pictures
from groundwork.documents.model import Block, Layout, Paragraph, Style, Subheading, Table, aside, figures
from groundwork.documents.printed import printed, text_column
from qc.figures.arm_differences_table import differences_table
from qc.figures.arms import SIGNIFICANT
from qc.figures.review import Review
from qc.report import columns


def arms(review: Review, pictures: Pictures) -> list[Block]:
    rows = review.arms.to_dict("records")
    if not rows:
        return []
    return [
        Table(
            [printed(rows, columns.ARMS)],
            how="Arms are randomised, so a clear difference comes from the procedure. "
            "Dark bars are the arm's values, over the whole study's in grey.",
        ),
        *figures(pictures["by_arm"], "Distribution of values in each arm"),
        Table([printed(rows, [columns.ARM, *columns.RANKINGS])], title="Rankings by arm", layout=Layout.EVEN),
        *_differences(review),
        Subheading("Tests between arms"),
        _tests(
            review.arm_tests,
            how="Each test has one figure for each person. The correction is Bonferroni's, within the table. "
            "Read them once, when the data is complete: over many weeks, some will dip below 0.05 by chance.",
            needs="five people in each of two arms",
        ),
        *_tests_by_state(review),
    ]


def _differences(review: Review) -> list[Block]:
    if review.arm_differences.empty:
        return []
    caveat = (
        "It is of all complete interviews, before any cleaning; the study report's is of the cleaned ones."
    )
    return [differences_table(review.arm_differences, caveat)]


def _tests(tests: pd.DataFrame, how: str, needs: str) -> Block:
    table = printed(tests.to_dict("records"), [text_column("Measure", "measure"), *columns.TESTS])
    if not table:
        return aside(f"Not assessed: a test needs {needs}.")
    return Table([table], how=how, layout=Layout.LABELLED)


def _tests_by_state(review: Review) -> list[Block]:
    tested = review.arm_tests_by_state.to_dict("records")
    if not tested:
        return []
    differing = [row for row in tested if row["p_bonferroni"] < SIGNIFICANT]
    how_many = str(len(differing)) if differing else "none"
    differ = "differs" if len(differing) == 1 else "differ"
    return [
        Paragraph(
            f"State by state, {how_many} of the {len(tested)} with five values in each of two arms {differ} "
            "after correction. qc-figures.json has every test.",
            style=Style.LEADS_IN,
        ),
        Table([printed(differing, [text_column("State", "state"), *columns.TESTS])], layout=Layout.LABELLED),
    ]


def modes(review: Review, pictures: Pictures) -> list[Block]:
    rows = review.modes.to_dict("records")
    if not rows:
        return []
    return [
        Table(
            [printed(rows, columns.MODES)],
            how="Modes are not randomised. A difference may come from who is interviewed in each way, or by whom, "
            "so see first whether the same interviewers use both.",
        ),
        Subheading("Tests between modes"),
        _tests(
            review.mode_tests,
            how="Each test has one figure for each person whose mode is recorded, with Bonferroni's correction. "
            "They take no account of interviewers, so p is too small where a mode has only a few.",
            needs="five people in each of two recorded modes, and figures that vary",
        ),
    ]


def releases(review: Review, pictures: Pictures) -> list[Block]:
    rows = review.releases.to_dict("records")
    if not rows:
        return []
    return [
        Table(
            [printed(rows, columns.RELEASES)],
            how="These interviews ran on the screens of different releases of Evenpoint, and a change of screen can "
            "change answers. A newer release also comes later, when interviewers have had more practice. "
            "Two releases joined by + are an interview that began on one and went on with the other.",
        ),
        Subheading("Tests between releases"),
        _tests(
            review.release_tests,
            how="Each test has one figure for each person, with Bonferroni's correction. Releases are not randomised, "
            "and the tests take no account of interviewers.",
            needs="five people on each of two releases, and figures that vary",
        ),
    ]
