import dataclasses
import importlib
import json
import sys

import pytest

from bidswarm.cli import Parser
from bidswarm.flags import add_options, read_options
from network.errors import InputError
from scenarios.builtin import SCENARIOS
from scenarios.options import Display, Inputs, Settings
from scenarios.options.catalogue import OPTIONS


def parser(**options):
    made = Parser(prog="bidswarm run", allow_abbrev=False)
    add_options(made, **options)
    return made


def read(*words):
    return read_options(parser().parse_args(list(map(str, words))))


@pytest.fixture
def scenario(tmp_path):
    def read_with(content, *words):
        path = tmp_path / "day.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, *words)

    return read_with


def test_no_flags_give_the_defaults():
    assert read() == (Inputs(), Settings(), Display())


def test_flags_of_each_kind():
    words = "paper --set u=1 --set robots=4 --kill a@1 --kill b@2 --loss .5 --no-offline --json"
    assert read(*words.split()) == (
        Inputs(scenario="paper", set={"u": "1", "robots": "4"}),
        Settings(kill=("a@1", "b@2"), loss=0.5, offline=False),
        Display(json=True),
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--protcol exact", r"unknown option --protcol; did you mean --protocol\?"),
        ("--group_size=2", "did you mean --group-size"),
        ("--seed many", "--seed: invalid int"),
        ("--timing fast", "invalid choice"),
        ("--set u", "--set takes NAME=VALUE"),
        ("paper more", "unexpected 'more'"),
        ("costs.csv", "give a matrix as --payoffs FILE"),
        ("absent.toml", "no such file"),
    ],
)
def test_bad_flags_are_refused(words, cause):
    with pytest.raises(InputError, match=cause):
        read(*words.split())


def test_help_has_sections_and_the_scenarios_and_leaves_out_what_is_skipped():
    shown = parser(skip=["hosts"]).format_help()
    assert all(word in shown for word in ["reading files:", "--no-offline", *SCENARIOS])
    assert "--hosts FILE" not in shown


@pytest.mark.parametrize("name", sorted(OPTIONS.keys() - {"scenario"}))
def test_a_file_can_say_what_any_flag_says(scenario, name):
    option = OPTIONS[name]
    samples = {bool: not option.default, int: 7, float: 0.5, str: "/a", tuple: ["a"], dict: ["a=b"]}
    value = option.choices[-1] if option.choices else samples[option.kind]
    if option.kind is bool:
        words = [option.flag if value else f"--no-{option.flag[2:]}"]
    else:
        words = [option.flag, value[0] if isinstance(value, list) else value]
    found = scenario(f"{name} = {json.dumps(value)}")
    assert found == read(*words)
    assert any(
        dataclasses.asdict(part).get(name, option.default) != option.default for part in found
    )


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_write_and_save_it(scenario, tmp_path, encoding, end):
    lines = [
        "# Tuesday",
        'robots = "data/Läufer.csv"',
        'tasks\xa0= "-"',
        'topology = "disk:7.5"',
        "Group-Size = 3.0",
        "window = 15",
        "delay = 20",
        "pace = 1",
        'kill = "ada@2"',
        "no-offline = true",
        "[column]",
        'tasks.id = "order"',
        "x = 2",
    ]
    inputs, settings, _ = scenario(end.join(lines).encode(encoding))
    assert inputs == Inputs(
        robots=str(tmp_path / "data" / "Läufer.csv"),
        tasks="-",
        group_size=3,
        window="15",
        column={"tasks.id": "order", "x": "2"},
    )
    assert settings == Settings(
        topology="disk:7.5", delay="20", pace=1.0, kill=("ada@2",), offline=False
    )


def test_flags_override_the_file(scenario):
    content = 'simulate = true\noffline = false\nseed = 4\nkill = ["a@1"]\n[set]\nu = 1\nrobots = 4'
    words = "--no-simulate --offline --seed 0 --kill b@2 --set u=2"
    inputs, settings, _ = scenario(content, *words.split())
    assert inputs == Inputs(set={"u": "2", "robots": "4"})
    assert settings == Settings(kill=("b@2",))


def test_a_flag_displaces_the_keys_that_it_would_contradict(scenario):
    content = 'payoffs = "a.csv"\ngroup_by = "at"\nwindow = 5'
    inputs, *_ = scenario(content, "--costs", "b.csv", "--group-size", 2)
    assert inputs == Inputs(costs="b.csv", group_size=2)
    assert scenario("[set]\nbudget = 2", "--budget", 4)[0] == Inputs(budget=4)


def test_code_beside_the_file_can_be_imported(scenario, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "beside_the_scenario.py").write_text("WORTH = 3")
    scenario('payoff = "beside_the_scenario:worth"')
    assert importlib.import_module("beside_the_scenario").WORTH == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('seed = 1\n\nprotcol = "exact"', "line 3: unknown key 'protcol'; did you mean protocol"),
        ('[swarm]\nprotocol = "exact"', "line 1: .*under no \\[section\\]"),
        ("[set]\nu = 1\nsimulate = true", "every key below \\[set\\] belongs to it"),
        ("seed = 1.5", "line 1: seed takes a whole number, not 1.5"),
        ("seed = true", "seed takes a whole number"),
        ('simulate = "no"', "simulate takes true or false"),
        ('timing = "fast"', "timing is one of lockstep, async"),
        ("robots = 20", "parameters go under \\[set\\]"),
        ("group-size = 1\ngroup_size = 2", "line 2: group_size is given twice"),
        ("protocol = exact", "not valid TOML.*line 1.*straight quotes"),
        ('costs = "data\\costs.csv"', "single quotes"),
        ("kill = " + "[\n" * 5000, "nested too deeply"),
        ("a." * 5000 + "a = 1", "longer than the limit"),
        ("", "holds no options"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_a_bad_file_is_refused(scenario, content, cause):
    with pytest.raises(InputError, match=f"day.toml.*{cause}"):
        scenario(content)


def test_a_value_out_of_range_is_refused_by_line(scenario):
    with pytest.raises(InputError, match=r"day.toml, line 2: loss must be at least 0 and below 1"):
        scenario("seed = 1\nloss = 2")


def test_a_protocol_with_no_epsilon_displaces_the_files(scenario):
    assert scenario("epsilon = 0.5", "--protocol", "exact")[1] == Settings(protocol="exact")
