import attrs
import pytest

from mixnet import InputError, option


@attrs.frozen
class Options:
    share: float = option(0.5, "A share.", above=0, at_most=1, tune=[0.2, 0.8])
    count: int | None = option(None, "A count.", at_least=1)


def test_closed_bounds_and_unset_values_are_allowed():
    assert attrs.astuple(Options(share=1, count=1)) == (1, 1)
    assert attrs.astuple(Options()) == (0.5, None)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("share", 0, "above 0"),
        ("share", 1.5, "at most 1"),
        ("share", float("nan"), "above 0"),
        ("count", 0, "at least 1"),
    ],
)
def test_a_value_out_of_range_is_refused_by_name(name, value, words):
    with pytest.raises(InputError, match=f"{name} must be {words}, not {value}"):
        Options(**{name: value})


def test_the_field_carries_its_help_and_values_to_tune():
    metadata = attrs.fields(Options).share.metadata
    assert (metadata["help"], metadata["tune"]) == ("A share.", (0.2, 0.8))
