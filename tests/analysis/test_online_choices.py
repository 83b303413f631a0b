"""Models of a study whose choices were made online, with practice choices and dominance checks among them."""

import pytest

import evenpoint
from analysis.modelling.influence import influence
from analysis.modelling.waves import priors_from
from fieldwork.protocol.files import as_toml
from groundwork.errors import InputError
from tests.support.drawn import drawn_study
from tests.support.two_samples import (
    CARELESS,
    QUOTA_FULL,
    SCREENED_OUT,
    SPEEDERS,
    YOUTH,
    two_samples,
    write_folder,
)

ONLINE = 200
COMPLETED = ONLINE - SCREENED_OUT - QUOTA_FULL


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = write_folder(two_samples(ONLINE, 40), tmp_path_factory.mktemp("study") / "data")
    (folder / "protocol.toml").write_text(as_toml(YOUTH), encoding="utf-8")
    return evenpoint.read_dataset(folder)


def only_main(study):
    return study.with_tables({"dce": study.dce[study.dce["role"] == "main"]})


@pytest.mark.parametrize("cleaning", [{"raw": True}, {"rules": "none"}])
@pytest.mark.parametrize("options", [{}, {"mixed": "PD3", "draws": 32, "random_class": True}])
def test_only_main_choices_are_fitted(study, cleaning, options):
    fit = evenpoint.fit(study, **cleaning, **options)
    assert (len(study.dce), fit.counts["choices"]) == (19 * COMPLETED, 15 * COMPLETED)
    assert fit.coefficients.equals(evenpoint.fit(only_main(study), **cleaning, **options).coefficients)


def test_the_rule_on_speeders_is_refused_on_our_own_data_that_has_lost_its_checks(study):
    ours = study.with_tables({"interviews": study.interviews.assign(pages_release="0.3.0")})
    assert evenpoint.fit(ours, data="dce", rules=["speeder"]).people == COMPLETED - SPEEDERS
    with pytest.raises(InputError, match="cleaned already"):
        evenpoint.fit(only_main(ours), recipe="youth-international")


def test_only_main_choices_are_ranked_with_dead():
    study = drawn_study(200, seed=1, dead=1)
    study.dce.loc[::7, "role"] = "practice"
    with_practice, without = (
        evenpoint.fit(data, raw=True, data="dce", anchor="dead") for data in (study, only_main(study))
    )
    assert with_practice.coefficients.equals(without.coefficients)


def test_only_main_choices_set_the_priors_of_a_wave(study):
    fit = evenpoint.fit(study, raw=True, data="dce")
    decrements = dict(zip(fit.form.columns, fit.value_set.values, strict=True))
    assert priors_from(decrements, study).tolist() == priors_from(decrements, only_main(study)).tolist()


def test_sensitivity_tries_only_the_rules_that_suit_the_study(study):
    def variants(dataset, **options):
        return set(evenpoint.fit(dataset, sensitivity=True, **options).tables["sensitivity"]["variant"])

    assert {"without_speeder", "without_failed_dominance", "with_all_zero"} <= variants(study)
    assert {"with_speeder", "with_failed_dominance"} <= variants(study, rules="none")
    for_online = {"with_speeder", "with_failed_dominance", "with_alternating_choices"}
    assert not for_online & variants(drawn_study(120, seed=1))
    online_alone = study.only(study.is_self_completed)
    assert not {"with_all_zero", "without_flagged"} & variants(online_alone, data="dce")


def test_people_who_answered_online_are_not_taken_for_an_interviewers(study):
    assert influence(study).shifts["interviewer"].tolist() == ["ian", "ivy"]


def test_the_international_recipe_maps_a_mixed_logit_onto_the_plain_means(study):
    fit = evenpoint.fit(study, recipe="youth-international", draws=64)
    mapping = fit.tables["mapping"]
    assert fit.counts["choices"] == 15 * (COMPLETED - SPEEDERS - CARELESS)
    assert mapping["mean_disutility"].tolist() == pytest.approx(
        (1 - study.ctto.groupby("state")["value"].mean()).tolist()
    )
    slope = mapping["latent"] @ mapping["mean_disutility"] / (mapping["latent"] ** 2).sum()
    assert mapping["mapped"].tolist() == pytest.approx((slope * mapping["latent"]).tolist())
    assert fit.coefficients["term"].str.startswith("SD_").sum() == 10
    assert "pools" not in " ".join(fit.notes)
