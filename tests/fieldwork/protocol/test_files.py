import copy
import csv
import json

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldwork.protocol import packs
from fieldwork.protocol.files import (
    EXAMPLES,
    as_content,
    as_toml,
    build_protocol,
    example,
    load_protocol,
    read_protocol,
)
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.script import script_for
from groundwork.errors import InputError
from groundwork.source import Source
from tests.support.fuzzing import with_one_change


def read(text):
    return read_protocol(Source("study.toml", text.encode()))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_survives_download_and_loading(name):
    assert read(as_toml(example(name))) == example(name)


def test_the_standard_designs_are_the_published_ones(reference):
    design = example("standard").design
    with (reference / "design/ctto-86-states.csv").open() as file:
        states = [(int(row["block"]), row["state"]) for row in csv.DictReader(file)]
    with (reference / "design/dce-196-pairs.csv").open() as file:
        pairs = [(int(row["block"]), [row["state_a"], row["state_b"]]) for row in csv.DictReader(file)]
    assert [(n, state) for n, block in enumerate(design.ctto_blocks, 1) for state in block] == states
    assert [(n, pair) for n, block in enumerate(design.dce_blocks, 1) for pair in block] == pairs


def test_designs_load_from_csv_and_xlsx(reference, tmp_path):
    book = openpyxl.Workbook()
    for row in [["Our states"], [], ["Block", "State"], [2, 55555.0], [1, 21111], [1, "33333"]]:
        book.active.append(row)
    book.save(tmp_path / "states.xlsx")
    (tmp_path / "p.toml").write_text(
        f"[design]\nctto = 'states.xlsx'\ndce = '{reference}/design/dce-240-pairs.csv'"
    )
    design = load_protocol(tmp_path / "p.toml").design
    assert design.ctto_blocks == [["21111", "33333"], ["55555"]]
    assert [len(block) for block in design.dce_blocks] == [12] * 20


def test_every_problem_is_named_by_place():
    with pytest.raises(InputError) as refusal:
        read("""
            tagret = 5
            qc = { batch_size = "ten" }
            design = { ctto = ["21111 61111"], dce = ["21111/21111"] }
            questions = [{ name = "age", kind = "choice" }]
            [languages.pl]
            name = "Polski"
            pack = "en"
            text = { task_number = "Pytanie {numer}" }
        """)
    places = [problem.removeprefix("study.toml, ").split(":")[0] for problem in refusal.value.problems]
    assert sorted(places) == [
        "design.ctto, block 1",
        "design.dce, block 1",
        "languages.pl.text.task_number",
        "languages.pl.years",
        "qc.batch_size",
        "questions[1].name",
        "questions[1].options",
        "tagret",
    ]


def problems_of(content):
    with pytest.raises(InputError) as refusal:
        build_protocol(content)
    return refusal.value.problems


def test_another_instrument_under_the_standard_designs_gets_a_message_for_each_cause():
    nine = {"name": "Nine", "dimensions": [{"code": code, "levels": 5} for code in "abcdefghi"]}
    problems = problems_of(as_content(example("standard")) | {"instrument": nine})
    assert [problem.split(":")[0] for problem in problems] == [
        "interview.practice_states",
        "design.ctto",
        "design.dce",
        *(f"languages.{code}.dimensions" for code in ("en", "es", "ar")),
    ]
    assert "made for another instrument: 392 of its 392 states" in problems[2]


def test_a_slip_that_is_repeated_does_not_bury_the_rest():
    quotas = [{"name": "Q", "targit": 1}] * 100
    blocks = ["21111 21111 55555"] * 50
    problems = problems_of({"quotas": quotas, "design": {"ctto": blocks}, "target": 0})
    assert len(problems) == 11
    assert "quotas: 195 more problems follow these. Mend these first." in problems
    assert "design.ctto: further faults: 47, in block 4, 5, 6, 7 and 43 more." in problems


def test_a_syntax_error_names_its_line():
    with pytest.raises(InputError, match="line 2"):
        read("target = 5\nqc = {\n")


def test_an_uploaded_protocol_cannot_name_a_file_on_the_server():
    with pytest.raises(InputError, match="was not given with the protocol"):
        read(f"design.ctto = '{__file__}'")


@pytest.mark.parametrize("name", ["es", "ar"])
def test_a_translated_pack_is_complete_and_says_what_it_is(name):
    assert packs.pack(name)["text"].keys() == packs.pack("en")["text"].keys()
    assert "model-translated" in packs.pack(name)["note"]


CONTENT = as_content(example("ranking-experiment"))


@given(with_one_change(CONTENT))
def test_a_damaged_protocol_is_refused_or_can_be_run(content):
    try:
        protocol = build_protocol(copy.deepcopy(content))
    except InputError as error:
        problems = error.problems
    else:
        problems = [script_for(protocol, draw_plan(protocol, "seed", 0)["arm"])]
    assert problems


@given(st.binary(max_size=200).filter(bytes.strip))
def test_any_bytes_give_a_message_or_a_protocol(content):
    try:
        outcome = read_protocol(Source("study.toml", content)).instrument.name
    except InputError as error:
        outcome = str(error)
    assert outcome == "EQ-5D-5L" or outcome.startswith("study.toml")


@pytest.mark.parametrize(("pack", "undo"), [("es", "Deshacer"), (None, "Undo")])
def test_a_protocol_that_predates_a_text_gets_it_from_its_pack(pack, undo):
    content = as_content(example("standard"))
    spanish = content["languages"]["es"]
    older = spanish | {
        "pack": pack,
        "text": {k: v for k, v in spanish["text"].items() if k not in packs.added_text("es")},
    }
    content["languages"] = {"gl": older}
    stored = Protocol.model_validate_json(json.dumps(content))
    assert stored.languages["gl"].text["undo"] == undo
    assert build_protocol(content) == stored
