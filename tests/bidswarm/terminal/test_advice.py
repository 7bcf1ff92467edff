"""The note that a long auction gets."""

import json

import numpy as np

NOTE = "--protocol exact"


def test_a_long_auction_says_once_what_exact_would_take(bidswarm, tmp_path):
    costs = np.random.default_rng(0).uniform(size=(24, 48))
    np.savetxt(tmp_path / "costs.csv", costs, delimiter=",")
    words = ("run", "--costs", "costs.csv", "--group-size", 24, "--topology", "line")
    words += ("--simulate", "--no-offline", "--trace", "off")
    said = bidswarm(*words, "--epsilon", 1e-6).stderr
    exact = json.loads(bidswarm(*words, "--protocol", "exact", "--json").stdout)
    [note] = [line for line in said.splitlines() if NOTE in line]
    assert f"about {exact['groups'][0]['consensus_rounds']} rounds a group" in note
    assert "in place of --epsilon" in note and "disclose all its values" in note


def test_a_short_auction_gets_no_note(bidswarm):
    assert NOTE not in bidswarm("run", "--simulate", "--set", "groups=2", "--no-offline").stderr
