"""The code for R is run in R. Stata is not free, so its arithmetic is run as Python."""

import io
import re
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import evenpoint
from analysis.value_sets.catalogue import all_built_in
from analysis.value_sets.places import levels_at, surveyed_places
from analysis.value_sets.scoring_code import r_code, stata_code
from tests.analysis.value_sets.test_files import HUGE, SMALL
from tests.support.drawn import drawn_study
from tests.support.r import in_r


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    """Every built-in set but most crosswalks, and one of each other form."""
    (huge := tmp_path_factory.mktemp("sets") / "huge.toml").write_text(HUGE)
    fit = evenpoint.fit(drawn_study(200, 1), intercept=True, terms="N45,I45^2,O2,Z3,MO*AD")
    others = [huge, fit, evenpoint.value_set("usa-2005-3l").table, "crosswalk-uk-1997-3l"]
    return [own for own in all_built_in() if not own.crosswalk_from] + list(map(evenpoint.value_set, others))


def answers(value_set):
    """Up to 3,125 states, and then two rows that are none."""
    places = surveyed_places(value_set.instrument)[-3125:]
    levels = levels_at(places, value_set.instrument).astype(float)
    levels = np.vstack([levels, levels[:2]])
    levels[-2:, 0] = 9, np.nan
    return pd.DataFrame(levels, columns=value_set.instrument.codes), [*value_set.at(places), np.nan, np.nan]


@pytest.mark.slow
def test_r_gives_the_same_values(sets, tmp_path):
    script, expected = "", []
    for number, own in enumerate(sets):
        levels, values = answers(own)
        if not (data := tmp_path / f"{own.instrument.worst}.csv").exists():
            levels.to_csv(data, index=False)
        (tmp_path / f"{number}.R").write_text(r_code(own), encoding="utf-8")
        script += f'source("{number}.R"); cat(sprintf("%.12f\\n", score(read.csv("{data.name}"))$value), sep = "")\n'
        expected += values
    (tmp_path / "all.R").write_text("compiler::enableJIT(0) -> was\n" + script)
    printed = subprocess.check_output(["Rscript", "all.R"], cwd=tmp_path, text=True)
    np.testing.assert_allclose(pd.read_csv(io.StringIO(printed), header=None)[0], expected, rtol=0, atol=1e-9)


@pytest.mark.slow
def test_r_takes_any_code_and_factors(tmp_path):
    (tmp_path / "own.toml").write_text(SMALL.replace("walk", "value").replace("sleep", "in"))
    code = r_code(evenpoint.value_set(tmp_path / "own.toml"))
    code += "score(data.frame(value = factor(d$a), `in` = d$b, check.names = FALSE))"
    assert in_r(code, pd.DataFrame({"a": [3, 2], "b": [1, 2]}))["value"].tolist() == pytest.approx([0.7, 0.7])


def as_stata_would(code, levels):
    names = {name: levels[name].to_numpy() for name in levels}
    names |= {"inlist": lambda own, *among: np.isin(own, among), "value": np.full(len(levels), np.nan)}

    def worth(expression):
        expression = re.sub(r"(\w+ == \d)", r"(\1)", expression).replace("^", "**")
        return eval(re.sub(r"(\(\(\w+ == \d\)\))", r"(1 * \1)", expression), names)

    for line in code.splitlines():
        if not line.startswith("* "):
            found = re.fullmatch(r"(?:generate double|quietly replace) value = (.+?)(?: if (.+))?", line)
            names["value"] = np.where(worth(found[2] or "True"), worth(found[1]), names["value"])
    return names["value"]


def test_statas_arithmetic_gives_the_same_values(sets):
    for own in sets:
        levels, values = answers(own)
        np.testing.assert_allclose(as_stata_would(stata_code(own), levels), values, 0, 1e-9, err_msg=own.name)


def test_users_text_stays_in_comments():
    text = "a\nsystem('x')\r/* $HOME `x' /// */"
    own = replace(evenpoint.value_set("spain-2018"), name=text, citation=text, is_built_in=False)
    for make, mark in (r_code, "# "), (stata_code, "* "):
        lines = [line for line in make(own).splitlines() if "system" in line]
        assert [line[:2] for line in lines] == [mark, mark]
        assert not re.search(r"/\*|\*/|//|[$`]", "".join(lines))
