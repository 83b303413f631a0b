"""A wave of new pairs during fieldwork."""

import numpy as np
import pandas as pd
import pytest

import evenpoint
from analysis.modelling.waves import priors_from
from fieldwork.actions.studies import change_protocol
from fieldwork.models import Study
from fieldwork.protocol.files import build_protocol
from fieldwork.protocol.plan import draw_plan
from fieldwork.queries.loading import load_dataset
from groundwork.errors import InputError
from tests.support import factories
from tests.support.pages import OpenForm, csv_file

WAVES = "/studies/one/protocol/waves/"


def decrements_of(fit):
    return dict(zip(fit.form.columns, fit.value_set.values, strict=True))


def test_priors_are_on_the_logits_scale_whatever_the_fits_own(norway):
    logit = evenpoint.fit(norway, data="dce")
    assert priors_from(decrements_of(logit), logit.dataset) == pytest.approx(logit.value_set.values, abs=1e-3)
    hybrid = evenpoint.fit(norway)
    theta = np.exp(hybrid.coefficients.set_index("term")["estimate"]["LNTHETA"])
    assert priors_from(decrements_of(hybrid), hybrid.dataset) == pytest.approx(
        hybrid.value_set.values / theta, rel=1e-3
    )


@pytest.fixture
def client(study, signed_in):
    factories.command("simulate", "one", "--interviews", 60, "--conduct", "careful")
    return signed_in(factories.member(study, "mia", "manager"))


def test_later_interviews_get_the_wave_and_earlier_ones_keep_theirs(client, tmp_path):
    study = Study.objects.get()
    ivy = factories.member(study, "ivy", "interviewer")
    in_stock = factories.drawn(study, ivy)
    before = load_dataset(study).dce

    client.post("/studies/one/models/", {"common": ["Hybrid"]})
    factories.run_latest_job()
    form = OpenForm(client, WAVES)
    (_, (fit, _)) = client.get(WAVES).context["form"].fields["fit"].choices
    form.save(fit=fit, blocks=10)
    job = factories.run_latest_job()
    assert job.result["efficiency"] > 1.2
    for _ in range(2):
        page = client.post(f"{WAVES}{job.id}/start/", follow=True)
    assert "a wave already" in page.text

    factories.command("simulate", "one", "--interviews", 20, "--conduct", "careful")
    factories.send(in_stock, factories.events_for(in_stock))
    dataset = load_dataset(Study.objects.get())
    assert not dataset.is_held_apart.any()
    assert dataset.interviews["design_wave"].value_counts().to_dict() == {"1": 61, "2": 20}
    pd.testing.assert_frame_equal(dataset.dce[: len(before)], before)
    later = dataset.only(dataset.interviews["design_wave"] == "2").dce
    pairs = pd.read_csv(job.files.get(name="dce-design.csv").content.path, dtype=str)
    designed = {(28 + int(row.block), frozenset([row.state_a, row.state_b])) for row in pairs.itertuples()}
    assert {(row.block, frozenset([row.left, row.right])) for row in later.itertuples()} == designed

    factories.command("study_report", "one", "--out", tmp_path)
    printed = " ".join(factories.pdf_pages((tmp_path / "study-report.pdf").read_bytes()))
    assert "61 people had the first design. 20 people had wave 2, with priors from the model" in printed
    assert "standard design" not in printed


def test_a_wave_can_be_taken_back_only_until_an_interview_is_drawn_from_it(client):
    OpenForm(client, WAVES).save()
    job = factories.run_latest_job()
    assert job.result["origin"] == "a conditional logit of 60 people"
    study = Study.objects.get()
    without = study.protocol
    client.post(f"{WAVES}{job.id}/start/")
    client.post("/studies/one/protocol/versions/1/restore/", {"part": "waves"})
    assert Study.objects.get().protocol == without
    client.post(f"{WAVES}{job.id}/start/")
    factories.drawn(study, factories.member(study, "ivy", "interviewer"))
    with pytest.raises(InputError, match="must stay as it is"):
        change_protocol(study=study, protocol=without, by=None)


def test_a_study_with_no_choices_yet_is_told_so(study, manager, signed_in):
    OpenForm(signed_in(manager), WAVES).save()
    assert "nothing to take priors from" in factories.run_latest_job().message


def test_a_wave_passes_over_an_arm_that_has_its_own_pairs_unless_it_names_it():
    arms = [{"name": "shares"}, {"name": "own", "design": {"dce": ["12111/21111"]}}]
    waves = [{"dce": ["11211/11121"]}, {"dce": ["11112/11121"], "arm": "own"}]
    for count, expected in ((1, {"shares": 29, "own": 1}), (2, {"shares": 29, "own": 2})):
        protocol = build_protocol({"arms": arms, "waves": waves[:count]})
        plans = [draw_plan(protocol, "seed", slot) for slot in range(2)]
        assert {plan["arm"]: plan["dce_block"] for plan in plans} == expected


def test_stock_from_before_a_wave_is_drawn_again_without_it_after_a_restore(
    study, interviewer, manager, signed_in
):
    order = {"count": 1, "device": "tablet"}
    (package,) = (
        signed_in(interviewer).post("/api/studies/one/stock", order, "application/json").json()["interviews"]
    )
    del package["protocol"]["waves"]  # as an earlier release handed it out
    lost = study.interviews.get()
    events = factories.events_for(lost)
    lost.delete()
    signed_in(manager).post(
        "/studies/one/protocol/upload/", {"uploads": csv_file('[[waves]]\ndce = ["12111/21111"]', "p.toml")}
    )
    assert Study.objects.get().protocol.waves
    signed_in(manager).post(
        "/studies/one/load-events/", {"file": factories.saved_file(interviewer, package, events)}
    )
    assert study.interviews.values_list("protocol_version", "design_wave").get() == (1, "1")
