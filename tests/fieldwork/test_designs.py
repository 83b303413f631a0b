from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
from django.core.management import CommandError

from fieldwork.designs.assessment import (
    Assumptions,
    ctto_sample_size,
    d_error,
    dce_sample_size,
    design_rows,
    to_recruit,
)
from fieldwork.designs.generation import default_size, generate
from fieldwork.designs.priors import read_priors
from fieldwork.designs.review import review
from fieldwork.protocol.files import example
from fieldwork.protocol.instrument import dominates, instrument_with_worst, level_sum
from fieldwork.protocol.schema import Design
from fieldwork.protocol.states import all_states, as_states
from tests.support import factories

BOLT_ON = instrument_with_worst("333342")
NO_PRIORS = np.zeros(12)


def test_d_error_of_a_worked_case():
    # The two pairs differ by (1, −1) and (1, 1), each with weight 1/4: the information is diag(1/2, 1/2).
    assert review("dce", ["12/21 11/22"], instrument_with_worst("22"), np.zeros(2)).d_error == pytest.approx(
        2
    )
    assert review("dce", ["12/21"], instrument_with_worst("22"), np.zeros(2)).d_error is None


def test_generated_pairs_are_seeded_distinct_undominated_and_overlap():
    blocks = generate("dce", BOLT_ON, priors=NO_PRIORS, blocks=4, per_block=6, overlap=2, seed=3)
    assert blocks == generate("dce", BOLT_ON, priors=NO_PRIORS, blocks=4, per_block=6, overlap=2, seed=3)
    assert blocks != generate("dce", BOLT_ON, priors=NO_PRIORS, blocks=4, per_block=6, overlap=2, seed=4)
    pairs = [pair.split("/") for block in blocks for pair in block.split()]
    assert len({frozenset(pair) for pair in pairs}) == 24
    assert all(sum(a == b for a, b in zip(*pair, strict=True)) >= 2 for pair in pairs)
    assert review("dce", blocks, BOLT_ON, NO_PRIORS).dominated_pairs == 0


def test_priors_make_a_design_better_under_those_priors():
    priors = np.array([1, 3, 0.2, 0.4, 1, 2, 0.5, 3, 1, 2, 3, 0.5])
    informed, blind = (
        generate("dce", BOLT_ON, priors=given, blocks=4, per_block=8) for given in (priors, NO_PRIORS)
    )
    assert (
        review("dce", informed, BOLT_ON, priors).d_error < 0.7 * review("dce", blind, BOLT_ON, priors).d_error
    )


def test_every_generated_block_has_the_worst_state_and_a_mild_one():
    blocks = generate("ctto", BOLT_ON, priors=NO_PRIORS, blocks=3, per_block=8)
    assert all(len(set(block.split())) == 8 and "333342" in block for block in blocks)
    assert all(min(sum(map(int, state)) for state in block.split()) == 7 for block in blocks)


@pytest.mark.parametrize("worst", ["555555555", "333342", "33333", "929", "222", "23", "22"])
def test_the_default_design_estimates_every_main_effect_and_leaves_no_gap(worst):
    instrument = instrument_with_worst(worst)
    priors = read_priors(None, instrument)
    blocks = generate("ctto", instrument, priors=priors)
    found = review("ctto", blocks, instrument, priors)  # which refuses a block with a state twice
    assert found.d_error
    assert found.spread.gaps == []
    for block in blocks:
        sums = sorted(map(level_sum, block.split()))
        assert (sums[0], sums[-1]) == (len(worst) + 1, level_sum(worst))
        even_step = (sums[-1] - sums[0]) / (len(sums) - 2)
        *others, in_the_middle = sorted(np.diff(sums))
        assert max(others) <= even_step + 1
        assert in_the_middle <= 2 * even_step + 1
    if worst != "22":  # whose only pair cannot tell two effects apart
        assert review("dce", generate("dce", instrument, priors=priors), instrument, priors).d_error


def test_the_default_size_grows_with_the_instrument():
    sizes = {
        worst: [default_size(part, instrument_with_worst(worst)) for part in ("ctto", "dce")]
        for worst in ("55555", "5" * 9, "9" * 12)
    }
    assert list(sizes.values()) == [[(10, 10), (28, 7)], [(15, 10), (31, 7)], [(39, 10), (83, 7)]]


def test_the_review_names_the_level_sums_that_no_state_has():
    instrument = instrument_with_worst("5555")
    spread = review("ctto", ["2111 3333 5555", "1211 2223"], instrument, np.zeros(16)).spread
    assert spread.gaps == [(6, 8), (13, 19)]
    assert spread.severities == [[6.2, 50, 100], [6.2, 31.2]]
    assert "extrapolated" not in factories.command("design", "ctto")


def test_no_single_exchange_improves_the_pairs_that_the_search_ends_on():
    """The search updates its figures as it goes. Here each exchange is worked out afresh."""
    instrument = instrument_with_worst("333")
    priors = np.array([0.3, 1, 0.5, 0.9, 0.2, 1.5])
    pairs = " ".join(generate("dce", instrument, priors=priors, blocks=2, per_block=5)).split()
    found = review("dce", [" ".join(pairs)], instrument, priors).d_error
    states = as_states(all_states(instrument))
    for one, other in combinations(states, 2):
        if dominates(one, other) or f"{one}/{other}" in pairs:
            continue
        for place in range(len(pairs)):
            design = Design(dce=(" ".join([*pairs[:place], f"{one}/{other}", *pairs[place + 1 :]]),))
            assert d_error(design_rows(design, "dce", instrument, priors)) > found * (1 - 1e-6)


def test_the_search_reports_each_exchange_so_that_it_can_be_stopped():
    shares = []
    generate(
        "dce", BOLT_ON, priors=NO_PRIORS, blocks=4, per_block=6, progress=lambda at, _: shares.append(at)
    )
    assert len(shares) >= 24
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] < 1


def test_sample_sizes_give_their_margin_in_simulation():
    protocol, rng = example("standard"), np.random.default_rng(1)
    people = ctto_sample_size(protocol.design, protocol.instrument, margin=0.04)
    blocks = design_rows(protocol.design, "ctto", protocol.instrument, None).reshape(10, 10, 20)
    rows = blocks[np.arange(people) % 10].reshape(-1, 20)
    noise = 0.5 * np.sqrt(0.5) * (rng.normal(size=(people, 1, 600)) + rng.normal(size=(people, 10, 600)))
    estimates = np.linalg.lstsq(rows, noise.reshape(-1, 600))[0]
    assert 1.96 * estimates.std(axis=1).max() == pytest.approx(0.04, rel=0.08)

    people = dce_sample_size(protocol.design, protocol.instrument, np.zeros(20), margin=0.1)
    pairs = 2 * design_rows(protocol.design, "dce", protocol.instrument, np.zeros(20)).reshape(28, 7, 20)
    rows = pairs[np.arange(people) % 28].reshape(-1, 20)
    assert 1.96 * sm.Logit(rng.random(len(rows)) < 0.5, rows).fit(disp=0).bse.max() == pytest.approx(
        0.1, rel=0.02
    )


def test_ones_own_variance_and_correlation_give_their_margin_in_simulation():
    protocol, rng = example("standard"), np.random.default_rng(1)
    people = ctto_sample_size(protocol.design, protocol.instrument, 0.05, Assumptions(0.4, 0.2))
    blocks = design_rows(protocol.design, "ctto", protocol.instrument, None).reshape(10, 10, 20)
    rows = blocks[np.arange(people) % 10].reshape(-1, 20)
    noise = rng.normal(0, np.sqrt(0.08), (people, 1, 600)) + rng.normal(0, np.sqrt(0.32), (people, 10, 600))
    estimates = np.linalg.lstsq(rows, noise.reshape(-1, 600))[0]
    assert 1.96 * estimates.std(axis=1).max() == pytest.approx(0.05, rel=0.08)


def test_the_heart_study_needed_400_and_planned_500():
    for loss in ("20%", "0.2", " 20 % ", "0,2"):
        assert to_recruit(400, Assumptions.given(None, None, loss).loss) == 500
    assert [to_recruit(*given) for given in ((401, 0.2), (100, 0.9), (400, 0))] == [502, 1000, 400]
    assert Assumptions.given(None, None, "0.5%").loss == 0.005


def test_the_command_says_how_many_to_recruit():
    usual = factories.command("design", "ctto")
    assert "within ±0.04: 982\n" in usual
    assert "recruit" not in usual
    own = factories.command(
        "design", "ctto", "--variance", 0.4, "--correlation", 0, "--margin", 0.05, "--loss", "20%"
    )
    assert "variance is 0.4, and a person's answers correlate at 0\n" in own
    assert "People to recruit, for 918 usable if 20.0% are lost: 1,148\n" in own
    assert "for 338 usable if 50.0% are lost: 676\n" in factories.command("design", "dce", "--loss", 0.5)


@pytest.mark.parametrize(
    ("part", "flag", "values", "message"),
    [
        ("ctto", "variance", "nan inf -0.1 0", "The variance must be above 0"),
        ("ctto", "correlation", "nan -0.1 1.1", "The correlation must be between 0 and 1"),
        ("ctto", "margin", "nan -1 0", "The margin must be between"),
        ("dce", "loss", "nan -5% 100% 1 20 20%% some", "Write a fifth as 20% or 0.2"),
        ("dce", "variance", "0.4", "are for cTTO"),
    ],
)
def test_the_command_refuses_figures_that_cannot_be(part, flag, values, message):
    for value in values.split():
        with pytest.raises(CommandError, match=message):
            factories.command("design", part, f"--{flag}={value}")


def test_the_pages_take_ones_own_figures(manager, signed_in):
    client, address = signed_in(manager), "/studies/one/protocol/designs/"
    own = {"variance": 0.4, "correlation": 0, "ctto_margin": 0.05, "loss": "20%"}
    page = client.get(address, own).text
    assert "for 918 usable if 20.0% are lost: 1,148" in page
    assert "for 338 usable if 20.0% are lost: 423" in page
    for wrong, message in (({"loss": "20"}, "Write a fifth as 20%"), ({"variance": "nan"}, "Enter a number")):
        page = client.get(address, own | wrong).text
        assert message in page
        assert "within ±0.04: 982" in page

    size = {"blocks": 4, "per_block": 6, "overlap": 0, "seed": 1}
    client.post(address, {"action": "generate", "part": "dce"} | size)
    job = factories.run_latest_job()
    address, people = f"/studies/one/jobs/{job.id}/", job.result["review"]["people"]
    assert f"{address}sample-size/" in client.get(address).text
    page = client.get(f"{address}sample-size/", {"loss": "0.5"}).text
    assert f"for {people:,} usable if 50.0% are lost: {2 * people:,}" in page


def test_the_command_writes_a_design_that_it_can_check(tmp_path):
    made = factories.command(
        "design", "dce", "--levels", "333", "--blocks", 2, "--per-block", 6, "--out", tmp_path / "d.csv"
    )
    assert "12 pairs in 2 blocks" in made
    assert factories.command("design", "dce", "--levels", "333", "--check", tmp_path / "d.csv") == made
    with pytest.raises(CommandError, match="only 1 suitable pairs"):
        factories.command("design", "dce", "--levels", "22", "--out", tmp_path / "e.csv")
