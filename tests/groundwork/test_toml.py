import pytest
from pydantic import Field, ValidationError

from groundwork.errors import InputError
from groundwork.messages import Setting
from groundwork.source import Source
from groundwork.toml import Section, describe_errors, read_toml


class Shelf(Section):
    sizes: tuple[int, ...] = Field(min_length=2)


def test_a_file_that_is_not_toml_is_known_by_its_code():
    with pytest.raises(InputError, match=r"a\.toml is not valid TOML") as refused:
        read_toml(Source("a.toml", b"= 1"))
    assert refused.value.has_code("not_toml")


def test_a_refused_setting_carries_its_place_and_is_reported_once():
    with pytest.raises(ValidationError) as refused:
        Shelf(sizes=[1, "big"])
    (message,) = describe_errors(refused.value)
    assert message.fields["where"] == Setting(("sizes", 2))
    assert str(message).startswith("sizes[2]: it should be a valid integer")
