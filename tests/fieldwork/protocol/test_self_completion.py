import hashlib
import hmac
from collections import Counter
from urllib.parse import parse_qs, urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldwork.protocol.attention import dominant_pair
from fieldwork.protocol.draw import Assignment, Draw
from fieldwork.protocol.files import example
from fieldwork.protocol.instrument import dominates, instrument_with_worst
from fieldwork.protocol.panels import PANELS, BrokenLink, id_in, link_problem, return_link
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.schema import Online, Protocol
from groundwork.errors import InputError
from tests.support import factories
from tests.support.variants import OWN_QUESTIONS, SELF_COMPLETED

ALONE = {"name": "alone", "self_completed": True, "tasks": "dce"}


def refusal_of(**content):
    with pytest.raises(InputError) as refusal:
        factories.protocol(**content)
    return str(refusal.value)


def test_ctto_cannot_be_self_completed_and_the_message_says_why():
    assert "2.8%" in refusal_of(interview={"self_completed": True})
    assert "arms[2].tasks" in refusal_of(arms=[{"name": "a"}, {"name": "b", "self_completed": True}])


def test_interviewers_draw_as_if_there_were_no_self_completed_arm():
    arms = [{"name": "one"}, {"name": "two", "share": 2}]
    mixed, interviewed = factories.protocol(arms=[ALONE, *arms]), factories.protocol(arms=arms)
    assert [draw_plan(mixed, "s", slot) for slot in range(9)] == [
        draw_plan(interviewed, "s", slot) for slot in range(9)
    ]


def test_screening_comes_before_the_gate_and_nothing_else_does():
    protocol = factories.protocol(**SELF_COMPLETED | OWN_QUESTIONS)
    tasks = [step["task"] for step in draw_plan(protocol, "s", 0)["steps"]]
    assert tasks[:5] == ["welcome", "background", "question_smokes", "gate", "own_mo"]


def test_three_checks_come_first_last_and_anywhere_between_after_one_practice():
    protocol = factories.protocol(interview=SELF_COMPLETED["interview"])
    between, better_on = set(), Counter()
    for slot in range(200):
        plan = draw_plan(protocol, "s", slot, Assignment("", 4))
        choices = [step for step in plan["steps"] if step["screen"] == "dce"]
        roles = [step.get("role", "main") for step in choices]
        assert (roles[0], roles[1], roles[-1]) == ("practice", "dominance", "dominance")
        assert [step["position"] for step in choices] == list(range(11))
        between.add(roles.index("dominance", 2))
        better_on[dominates(choices[1]["left"], choices[1]["right"])] += 1
        main = {frozenset((step["left"], step["right"])) for step in choices if "role" not in step}
        assert main == set(map(frozenset, protocol.design.dce_blocks[3]))
    assert between == set(range(3, 9))
    assert 80 < better_on[True] < 120


@given(st.text("23456789", min_size=2, max_size=12), st.integers(0, 99))
def test_a_check_is_a_dominant_pair_in_any_instrument(worst, slot):
    instrument = instrument_with_worst(worst)
    better, worse = dominant_pair(Draw(Protocol(instrument=instrument), "s", slot), 1)
    assert dominates(better, worse)
    assert worse == worst or dominates(worse, worst)


def test_someone_who_answers_alone_can_rank():
    protocol = factories.protocol(interview=SELF_COMPLETED["interview"] | {"ranking": "rank"})
    (ranking,) = [step for step in draw_plan(protocol, "s", 0)["steps"] if step["screen"] == "ranking"]
    assert len(ranking["cards"]) == len(example("standard").design.ctto_blocks[0]) + 1


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ("javascript:alert(1)", "whole address"),
        ("//panel.example/end", "whole address"),
        ("https://{id}.example/end", "name of the site"),
        ("https://panel.example{id}", "name of the site"),
        ("https://panel.example@other.example/", "an @"),
        ("https://panel.example/end?id={psid}", "only placeholder"),
        ("https://panel.example/end?id= {id}", "no spaces"),
        ("https://[panel/end", "not a web address"),
        (PANELS["prolific"].links["complete"], "what the panel gave you"),
    ],
)
def test_a_return_link_that_could_go_elsewhere_or_nowhere_is_refused(link, reason):
    assert reason in refusal_of(**SELF_COMPLETED, online={"id": "psid", "complete": link})


def test_the_starting_points_that_need_nothing_filled_in_are_sound():
    assert [link_problem(link) for name in ("dynata", "cint") for link in PANELS[name].links.values()] == [
        ""
    ] * 8


@given(st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=100))
def test_any_id_stays_one_value_of_the_managers_link(panel_id):
    online = Online(id="m", complete="https://panel.example/end/{id}?m={id}&status=1")
    parts = urlsplit(return_link(online, "complete", panel_id))
    assert (parts.netloc, parts.path.count("/"), parts.fragment) == ("panel.example", 2, "")
    assert parse_qs(parts.query) == {"m": [panel_id], "status": ["1"]}


@pytest.mark.parametrize(
    "query", ["", "psid=", "psid=..", "psid=a%00b", "psid=a&psid=b", "psid=" + "a" * 101]
)
def test_a_link_without_one_usable_id_is_broken(query):
    with pytest.raises(BrokenLink):
        id_in(Online(id="psid"), "/take/one/", query)


def test_links_are_signed_and_checked_over_their_path_and_query():
    link = "https://panel.example/end?rst=1&psid={id}"
    online = Online(id="psid", complete=link, signing_key="key", signing_key_id="7", signed_entry=True)

    def signed(text):
        return f"{text}&_s={hmac.new(b'key', text.encode(), hashlib.sha256).hexdigest()}"

    assert return_link(online, "complete", "a*") == "https://panel.example" + signed(
        "/end?rst=1&psid=a%2A&_k=7"
    )
    path, query = signed("/take/one/?PSID=Ab&_k=7").split("?")
    assert id_in(online, path, query) == "Ab"
    for forged in (query.replace("Ab", "Ac"), f"{query}&psid=Ac", "psid=Ab", "psid=Ab&_s=é"):
        with pytest.raises(BrokenLink):
            id_in(online, path, forged)


def test_quotas_and_screening_out_need_questions_that_are_asked_first():
    content = SELF_COMPLETED | OWN_QUESTIONS
    late = {"name": "Ill", "target": 5, "question": "illness_own", "answer": "yes"}
    assert "illness_own must be asked first" in refusal_of(**content, quotas=[late])
    assert "asked first" in refusal_of(
        **content, online={"screen_out": [{"question": "what", "answers": ["pipe"]}]}
    )
    assert "no option" in refusal_of(
        **content, online={"screen_out": [{"question": "smokes", "answers": ["x"]}]}
    )
