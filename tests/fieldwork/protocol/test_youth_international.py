"""The example that has the shape of the international youth protocol."""

from fieldwork.protocol.files import example
from fieldwork.protocol.instrument import dominates

PROTOCOL = example("youth-international")


def test_its_pairs_differ_in_three_dimensions_and_none_is_dominant():
    blocks = PROTOCOL.design.dce_blocks
    pairs = [pair for block in blocks for pair in block]
    assert [len(block) for block in blocks] == [15] * 10
    assert len({frozenset(pair) for pair in pairs}) == 150
    for one, other in pairs:
        assert sum(a == b for a, b in zip(one, other, strict=True)) == 2
        assert not dominates(one, other)
        assert not dominates(other, one)


def test_one_arm_chooses_online_and_the_other_is_interviewed():
    online, interviewed = PROTOCOL.procedures
    assert (PROTOCOL.self_completed_arms, PROTOCOL.interviewed_arms) == (["online"], ["interviewed"])
    assert (online.tasks, online.dominance_checks, interviewed.tasks) == ("dce", 3, "ctto")
    assert sum(arm.target for arm in PROTOCOL.arms) == PROTOCOL.target


def test_its_quotas_can_all_be_filled_and_say_that_they_are_placeholders():
    arm = PROTOCOL.arm("online")
    assert sum(quota.target for quota in arm.quotas if quota.sex) == arm.target
    assert sum(quota.target for quota in arm.quotas if quota.age_min) == arm.target
    assert all("placeholder" in quota.name for quota in arm.quotas)
