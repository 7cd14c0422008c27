import pytest

from workflow.core.settings import ConfigError, load


def test_quick_changes_only_what_it_lists():
    paper, quick = (load({"scale": scale}).sections["reference"] for scale in ("paper", "quick"))
    assert paper.digits == quick.digits == 200
    assert paper.gaussian_step < quick.gaussian_step


def test_an_override_from_the_command_line_arrives_as_text():
    disk = load({"disk": {"radius": "0.9"}}).sections["disk"]
    assert (disk.radius, disk.solves) == (0.9, 32)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"scal": "quick"}, "unknown key 'scal'; did you mean 'scale'"),
        ({"scale": "huge"}, "scale = 'huge'.*'paper' or 'quick'"),
        ({"disk": {"radios": 1}}, "unknown key 'disk.radios'"),
        ({"disk": {"radius": -1}}, "disk.radius = -1"),
        ({"disk": {"radius": "nan"}}, "disk.radius = 'nan'"),
        ({"disk": {"digits": [16, 16]}}, "disk.digits.*repeated"),
        ({"disk": 3}, "disk: expected a mapping"),
    ],
)
def test_a_wrong_key_or_value_is_refused_by_name(overrides, message):
    with pytest.raises(ConfigError, match=message):
        load(overrides)
