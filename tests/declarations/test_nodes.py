import mne
import numpy as np

from eegsync.declarations.nodes import Nodes
from support.making import NINETEEN


def test_the_partners_of_the_10_20_system_are_its_odd_and_even_numbers():
    left = [name for name in NINETEEN if name[-1] in "1357"]
    assert Nodes.of_scalp(NINETEEN).partners == {name: f"{name[:-1]}{int(name[-1]) + 1}" for name in left}


def test_a_node_whose_partner_is_missing_has_none():
    assert Nodes.of_scalp(["F3", "F8", "C3", "C4", "Cz"]).partners == {"C3": "C4"}


def test_a_net_has_partners_by_its_positions():
    measured = mne.channels.make_standard_montage("GSN-HydroCel-128").get_positions()["ch_pos"]
    partners = Nodes.of_scalp(measured, {name: xyz / np.linalg.norm(xyz) for name, xyz in measured.items()}).partners
    # These are the net's F3 and F4, C3 and C4, and O1 and O2.
    assert [partners[name] for name in ("E24", "E36", "E70")] == ["E124", "E104", "E83"]


def test_the_groups_follow_the_names_of_the_10_20_system():
    groups = Nodes.of_scalp(NINETEEN).groups
    expected = {"Fp1": "frontal", "T7": "left temporal", "Cz": "central", "T8": "right temporal", "Pz": "parietal"}
    assert {name: groups[name] for name in expected} == expected
    assert list(groups)[-2:] == ["O1", "O2"]
