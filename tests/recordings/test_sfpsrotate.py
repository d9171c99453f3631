"""Nodes that lie any way round give one radial component, and say how they lie."""

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from slantwave.surveys import MapSurvey, find_orientations
from tests.recordings.files import T, listed, segy, table

WATER, ORIENT = 300, np.array([12.0, 97.0, 163.0, 251.0, 340.0])


def nodes(noise=0.0, seed=0, aside=60):
    """The stations, and h1, h2, z and the radial of a direct wave and an echo on a line at 30°."""
    along, node = (x.ravel() for x in np.meshgrid(np.r_[-600:601:20], np.r_[-200:201:100]))
    source, receiver = np.round(np.exp(1j * np.pi / 3) * np.array([along + 1j * aside, node]))
    ray, orient = receiver - source, np.radians(ORIENT).repeat(along.size // ORIENT.size)
    length = np.hypot(np.abs(ray), WATER)[:, None]
    direct, echo = (ricker(T.values - length / 1500 - late, 15) for late in (0, 0.4))
    radial = np.abs(ray)[:, None] / length * direct - 0.4 * echo
    shares = (
        np.sin(turn) * ray.real + np.cos(turn) * ray.imag for turn in (orient, orient + np.pi / 2)
    )
    h1, h2 = (radial * (share / np.abs(ray))[:, None] for share in shares)
    rough = noise * np.random.default_rng(seed).standard_normal((3, *h1.shape))
    words = {"sx": source.real, "sy": source.imag, "gx": receiver.real, "gy": receiver.imag}
    return words, *np.float32(rough + np.array([h1, h2, WATER / length * direct])), radial


def error(found):
    return (np.asarray(found) - ORIENT + 180) % 360 - 180


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("aside", [1, 60])
def test_noisy_nodes_are_oriented_within_two_degrees(seed, aside):
    words, *components, _ = nodes(0.1, seed, aside)
    survey = MapSurvey(np.transpose([*words.values()]), areal=True)
    found = find_orientations(lambda run: [each[run] for each in components], survey, T)
    assert np.abs(error(found.orient[np.argsort(found.x)])).max() < 2
    assert 2 < found.spread.min() < found.spread.max() < 15


def test_found_angles_give_the_radial_and_can_be_given_back(sf):
    words, h1, h2, z, radial = nodes()
    command = "sfpsrotate head=h.rsf h2=h2.rsf"
    files = {"h": table(**words), "h2": listed(h2), "z": listed(z)}
    found = sf(
        f"{command} z=z.rsf orient=auto orientout=o.csv transverse=t.rsf", listed(h1), **files
    )
    np.testing.assert_allclose(found.data, radial, atol=1e-3)
    assert np.abs(sf.read("t").data).max() < 1e-3
    assert len(sf.messages) == ORIENT.size
    assert "orient=12.0, with a spread of 0.0" in sf.messages[0]
    np.testing.assert_allclose(sf(f"{command} orient=o.csv", listed(h1)).data, radial, atol=1e-3)
    (sf.folder / "o.csv").write_text("gx,gy,orient\n0,0,163\n")
    assert "has no row for the receiver" in sf.refusal(f"{command} orient=o.csv", listed(h1))


def test_one_file_of_three_shuffled_components(sf):
    words, *components, radial = nodes()
    order = np.random.default_rng(0).permutation(3 * len(radial))
    words = {word: np.tile(values, 3)[order] for word, values in words.items()}
    trid = np.repeat([14, 13, 12], len(radial))[order]
    (sf.folder / "3c.sgy").write_bytes(segy(np.vstack(components)[order], **words, trid=trid))
    found = sf("sfpsrotate segy=3c.sgy orient=auto tfile=h.rsf")
    np.testing.assert_allclose(found.data, radial[order[trid == 14]], atol=1e-3)
    np.testing.assert_array_equal(sf.read("h").data[:, 21], words["sx"][trid == 14])


def test_a_left_handed_pair_is_named(sf):
    words, h1, h2, z, _ = nodes(aside=200)
    files = {"h": table(**words), "h2": listed(-h2), "z": listed(z)}
    sf("sfpsrotate head=h.rsf h2=h2.rsf z=z.rsf orient=auto", listed(h1), **files)
    assert "anticlockwise" in sf.messages[0]


def test_the_signs_on_a_cube_and_what_it_tells_the_next_program(sf):
    """The ground moves east and twice as far north; h1 points east, and so h2 south."""
    axes = [T, Axis(2, -100, 200, "Offset"), Axis(1, label="Shot")]
    ones = np.ones((1, 2, T.n))
    command = "sfpsrotate h2=h2.rsf orient=90 transverse=t.rsf"
    radial = sf(command, Cube(ones, axes), h2=Cube(-2 * ones, axes))
    np.testing.assert_allclose(radial.data[..., 0].ravel(), [-1, 1], atol=1e-6)
    np.testing.assert_allclose(sf.read("t").data[..., 0].ravel(), [2, -2], atol=1e-6)
    assert "radial already" in sf.refusal(command, radial)
    stack = "sfpsccp vp=2000 vs=1000 nz=30 dz=10 dx=50"
    expected = sf(stack, radial).data
    np.testing.assert_array_equal(sf(f"{stack} polarity=y", radial).data, expected)
    assert "overrules polarity=y" in sf.messages[0]


def test_components_that_differ_are_refused(sf):
    words, h1, h2, *_ = nodes()
    command, head = "sfpsrotate head=h.rsf h2=h2.rsf", table(**words)
    assert "alike" in sf.refusal(f"{command} orient=0", listed(h1), h=head, h2=listed(h2[1:]))
    assert "z= is missing" in sf.refusal(f"{command} orient=auto", listed(h1), h2=listed(h2))
