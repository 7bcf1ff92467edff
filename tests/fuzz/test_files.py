"""Any file or option gives a mission that can be played, or a refusal that says why."""

import json
import tempfile
from contextlib import chdir
from pathlib import Path

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from network.errors import InputError
from scenarios.intake.from_files import load_mission
from scenarios.intake.from_toml import read_scenario_file
from scenarios.options.catalogue import OPTIONS, sort_options
from scenarios.play.in_memory import simulate
from tests.fuzz.damage import capped_time, damaged, fuzzing
from tests.fuzz.samples import SAMPLES


def play(sample, last=None):
    """With `last` in place of the text of its last entry."""
    options = {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder), capped_time():
        for name, value in sample.items():
            text = text_of(value) if last is None or name != list(sample)[-1] else last
            if isinstance(value, tuple):
                Path(value[0]).write_bytes(text if isinstance(text, bytes) else text.encode())
                options[name] = value[0]
            else:
                options[name] = (text,) if isinstance(value, list) else text
        if "toml" in options:
            options = read_scenario_file(options["toml"])
        known = {name: value for name, value in options.items() if name in OPTIONS}
        inputs, settings, _ = sort_options({**known, "offline": False})
        return simulate(load_mission(inputs, 0), settings, inputs)


def text_of(value):
    return value[-1] if isinstance(value, tuple | list) else value


def is_played_or_refused(sample, text):
    try:
        stored = json.loads(msgspec.json.encode(play(sample, text)))
    except InputError as refusal:
        assert len(str(refusal).split()) > 2
    else:
        assert None not in [stored["total"], *(stored["measures"] or {}).values()]


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_text(name):
    sample = SAMPLES[name]
    assert play(sample).assigned

    @fuzzing(15)
    @given(damaged(text_of(list(sample.values())[-1])))
    def check(text):
        is_played_or_refused(sample, text)

    check()


@fuzzing(100)
@given(
    st.sampled_from([n for n, one in SAMPLES.items() if type(list(one.values())[-1]) is tuple]),
    st.sampled_from([b"", b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", b"\x93NUMPY", b"\x89PNG"]),
    st.binary(max_size=60),
)
def test_noise(name, start, noise):
    is_played_or_refused(SAMPLES[name], start + noise)
