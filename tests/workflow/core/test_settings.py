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


@pytest.mark.parametrize(
    ("given", "radius"),
    [
        ({"kernel": "GA"}, 0.96),
        ({"kernel": "iq"}, None),
        ({"nodes": "mine.csv"}, None),
        ({"kernel": "iq", "radius": 0.4}, 0.4),
        ({"nodes": "mine.csv", "radius": 0.96}, 0.96),
    ],
)
def test_the_committed_radius_serves_only_its_own_kernel_and_nodes(given, radius):
    assert load({"disk": given}).sections["disk"].radius == radius


def test_a_smaller_shell_needs_one_number():
    shell = load({"shell": {"interior": 2000}}).sections["shell"]
    # With one spacing inside and on the spheres, boundary^3 / (interior + boundary / 2)^2 is fixed.
    small, papers = (b**3 / (i + b / 2) ** 2 for i, b in ((2000, shell.boundary), (453405, 46595)))
    assert small == pytest.approx(papers, rel=0.002)
    assert load({"shell": {"interior": 2000, "boundary": 900}}).sections["shell"].boundary == 900
