import random

import pytest
import tomli_w

from fieldwork.protocol.files import as_content, build_protocol, example
from tests.support.seeds import STUDY_SEED
from tests.support.tablet import VIEWPORT, Tablet, sign_in, stored
from tests.support.variants import SHORT_DESIGN, VARIANTS

PROTOCOLS = {
    name: {"interview": variant | {"practice_states": ["21121"]}, "design": SHORT_DESIGN}
    for name, variant in VARIANTS.items()
    if name != "standard"
}
PROTOCOLS["youth"] = as_content(example("youth")) | {
    "design": {"ctto": ["12111 33333"], "dce": ["12321/21133"]}
}
PROTOCOLS["six_dimensions"] = {
    "instrument": {
        "name": "Bolt-on",
        "dimensions": [
            *as_content(example("standard"))["instrument"]["dimensions"],
            {"code": "vi", "levels": 2},
        ],
    },
    "interview": {"practice_states": []},
    "design": {"ctto": ["211112 555552"], "dce": ["213451/332112"]},
    "languages": {
        "en": {"dimensions": {"vi": {"name": "Sight", "levels": ["I see <b>well</b>", "I see poorly"]}}}
    },
}


@pytest.fixture(scope="module")
def datasets(site, browser, tmp_path_factory):
    """Every variant conducted in one browser, then exported."""
    folder = tmp_path_factory.mktemp("protocols")
    for name, content in PROTOCOLS.items():
        (folder / f"{name}.toml").write_text(tomli_w.dumps(content))
    each = f"import io\nfrom django.core.management import call_command\nfor name in {list(PROTOCOLS)}:"
    each += "\n    call_command"
    site.python(f"{each}('create_study', name, f'--protocol={folder}/{{name}}.toml', stdout=io.StringIO())")
    site.python(f"Study.objects.update(seed={STUDY_SEED!r})")
    site.add_people(" ".join(PROTOCOLS), val="interviewer")
    seen = {}
    with browser.new_page(viewport=VIEWPORT) as page:
        sign_in(page, site.url, "val")
        for name, content in PROTOCOLS.items():
            tablet = Tablet(page, build_protocol(content))
            tablet.start("R", study=name)
            while name != "dce_only" and tablet.look()["task"] != "ctto_1":
                tablet.step()
            if name != "dce_only":
                tablet.value("ABBBA")
            seen[name] = tablet.finish(random.Random(name))
            tablet.go_home()
        tablet.wait_until_sent()
    site.python(f"{each}('export', name, '--raw', f'--out={folder}/{{name}}', stdout=io.StringIO())")
    return {name: (site.read_export(folder / name), seen[name]) for name in PROTOCOLS}


@pytest.mark.slow
@pytest.mark.parametrize("name", PROTOCOLS)
def test_the_export_holds_what_was_on_screen(datasets, name):
    data, seen = datasets[name]
    assert data["interviews"]["status"].tolist() == ["complete"]
    assert stored(data, "R") == seen
    assert (bool(seen.ctto), bool(seen.dce)) == (name != "dce_only", name != "ctto_only")


def test_what_each_variant_adds(datasets):
    def first(name, table, *columns):
        return datasets[name][0][table][list(columns)].iloc[0].tolist()

    assert first("interval_moves", "ctto", "value_low", "value", "value_high") == ["0.5", "0.75", "1"]
    assert first("interval_circling", "ctto", "value_low", "value", "value_high") == ["0.6", "0.65", "0.7"]
    assert first("lead_time", "ctto", "path") == ["1 0 0.2 0.4 0.6 0.5"]
    assert first("thirty_years", "ctto", "path") == ["1 0 0.5 0.6 0.7 0.65"]
    assert first("dce_dead", "dce", "left_worse_than_dead", "right_worse_than_dead") == ["1", "0"]
    assert first("youth", "interviews", "children") == ["2"]
    assert first("six_dimensions", "interviews", "own_state") == ["111111"]
    data = datasets["sorting"][0]
    best, middle, worst = (state for state in data["ranking"]["state"] if state != "dead")
    assert data["ranking"]["rank"].tolist() == ["1", "2", "3", "4"]
    assert data["ctto"].query("role == 'main'")["state"].tolist() == [best, worst, middle]
