import ast
import pickle
from pathlib import Path
from string import Formatter

import pytest

from groundwork.errors import InputError
from groundwork.messages import Naming, Option, Pointer, Setting, ignored, note, problem, warning

ROOT = Path(__file__).parents[2]
PACKAGES = ("groundwork", "fieldwork", "qc", "analysis", "evenpoint")
MAKERS = {"problem", "warning", "ignored", "note"}


class OnAPage(Naming):
    def pointer(self, pointer):
        return "(see below)"


def test_each_place_makes_its_own_sentence():
    message = warning("odd", "{share:.0%} are odd {how}.", share=0.25, how=Pointer("missing", "age=99"))
    assert message.sentence() == "Warning: 25% are odd (--missing age=99)."
    assert message.sentence(OnAPage()) == "Warning: 25% are odd (see below)."
    assert message.body() == "25% are odd (--missing age=99)."
    assert str(ignored("unused", "{option}.", option=Option("sheet"))) == "Ignored: --sheet."
    assert str(note("needs", "Use {option}.", option=Option("data", "dce"))) == "Use --data dce."


def test_a_setting_is_named_as_in_its_file():
    assert str(problem("bad", "{where}", where=Setting(("quotas", 1, "question")))) == "quotas[1].question"


@pytest.mark.parametrize("typed", ["{0}", "{heading.__class__}", "(--missing)", "Warning: {"])
def test_a_users_text_stays_text(typed):
    assert note("read", "Read {heading}.", heading=typed).sentence(OnAPage()) == f"Read {typed}."
    assert InputError(typed).sentences(OnAPage()) == [typed]


def test_a_wrapped_problem_keeps_its_code_and_is_worded_for_its_place():
    inner = problem("no_unit", "say its unit {how}.", how=Pointer("time-unit"))
    error = InputError("First.", problem("in_file", "{file}: {inner}", file="a.csv", inner=inner))
    assert error.problems == ["First.", "a.csv: say its unit (--time-unit)."]
    assert error.sentences(OnAPage())[1] == "a.csv: say its unit (see below)."
    assert error.has_code("no_unit")
    assert not error.has_code("no_rows")
    assert pickle.loads(pickle.dumps(error)).messages == error.messages


def test_advice_can_be_left_out():
    message = note("few", "There are few.").with_advice(
        note("more", "Raise {option}.", option=Option("draws"))
    )
    assert message.sentence() == "There are few. Raise --draws."
    assert message.without_advice().sentence() == "There are few."


def messages_in_the_source():
    for path in (path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        imports = [n for n in nodes if isinstance(n, ast.ImportFrom) and n.module == "groundwork.messages"]
        makers = {name.asname or name.name for line in imports for name in line.names if name.name in MAKERS}
        for node in nodes:
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in makers:
                yield f"{path.relative_to(ROOT)}:{node.lineno}", node


def test_every_message_is_a_literal_with_just_its_fields_and_a_code_of_its_own():
    """Many are rare, and would otherwise first be put together in front of a user."""
    texts = {}
    for place, call in messages_in_the_source():
        assert all(isinstance(given, ast.Constant) for given in call.args), place
        code, text = (given.value for given in call.args)
        placeholders = {name for _, name, _, _ in Formatter().parse(text) if name is not None}
        assert placeholders == {keyword.arg for keyword in call.keywords}, place
        assert texts.setdefault(code, text) == text, f"{place}: another message has the code {code}"
    assert "refused" in texts
