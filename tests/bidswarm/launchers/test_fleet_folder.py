"""`fleet init`, and what `robot` and `driver` refuse before they open a socket."""

import json
import shutil
import stat
from pathlib import Path

import pytest

from bidswarm.cli import main
from bidswarm.launchers.fleet.folder import Fleet

INIT = ["fleet", "init", "--driver", "127.0.0.1"]


@pytest.fixture(autouse=True)
def fleet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*INIT, "--set", "robots=4"]) == 0
    return tmp_path / "fleet"


@pytest.fixture
def refusal(capsys):
    def refuse(*words):
        assert main(words) == 2
        return capsys.readouterr().err

    return refuse


def test_secret_keys_are_private_files_and_the_fleet_file_has_none(fleet):
    text, keys = (fleet / "fleet.json").read_text(), sorted(fleet.glob("*.key"))
    assert [key.stem for key in keys] == ["driver", "robot-r0", "robot-r1", "robot-r2", "robot-r3"]
    assert {stat.S_IMODE(key.stat().st_mode) for key in keys} == {0o600}
    assert not [key for key in keys if key.read_text().strip() in text]
    assert json.loads(text).items() >= {"format": 1, "driver": "127.0.0.1:7411"}.items()


def test_keys_are_never_overwritten(fleet, refusal):
    before = {file: file.read_bytes() for file in fleet.iterdir()}
    assert "never overwritten" in refusal(*INIT)
    assert {file: file.read_bytes() for file in fleet.iterdir()} == before


def test_any_id_gets_a_key_inside_the_folder():
    ids = ["../up", "driver", "Zoë 1", "a/b"]
    assert main([*INIT, "--ids", ",".join(ids), "--out", "odd"]) == 0
    assert len(list(Path("odd").glob("*.key"))) == 5
    odd = Fleet.open("odd/fleet.json")
    assert len({odd.keys(who) for who in [None, *ids]}) == 5


def test_a_fleet_is_written_whole_or_not_at_all(refusal):
    assert "cannot write" in refusal(*INIT, "--ids", f"a,{'b' * 300}", "--out", "long")
    assert not list(Path("long").iterdir())


def test_ids_come_from_a_matrix():
    Path("m.csv").write_text("robot,weld\ngroup,1\nada,4\nbo,5\n")
    assert main([*INIT, "--payoffs", "m.csv", "--out", "two"]) == 0
    assert list(Fleet.open("two").robots) == ["ada", "bo"]


@pytest.mark.parametrize(
    ("key", "words"), [("robot-r0", ["robot", "r0"]), ("driver", ["driver", "--set", "robots=4"])]
)
def test_a_key_must_be_private_listed_and_there(fleet, refusal, key, words):
    path = fleet / f"{key}.key"
    path.chmod(0o640)
    assert "is open to other users (mode 640): chmod 600" in refusal(*words)
    shutil.copy(fleet / "robot-r1.key", path)
    assert "is not the key that" in refusal(*words)
    path.write_bytes(b"\xff\x00")
    assert "is not the key that" in refusal(*words)
    path.unlink()
    assert f"{key}.key: No such file" in refusal(*words)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda old: {"format": 2, "new": 1}, "has format 2"),
        (lambda old: {"robots": ["r0"]}, "is not a fleet file"),
        (lambda old: {"driver": "a b"}, "driver must be HOST or HOST:PORT"),
        (lambda old: {"robots": {"r0": "x"}}, "the key of robot r0 is not"),
        (lambda old: {"robots": {"r0": old["driver_key"]}}, "have the same key"),
    ],
)
def test_a_bad_fleet_file(fleet, refusal, change, message):
    old = json.loads((fleet / "fleet.json").read_text())
    (fleet / "fleet.json").write_text(json.dumps(old | change(old)))
    assert message in refusal("robot", "r0")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("fleet", "required: ACTION"),
        ("fleet init", "required: --driver"),
        ("fleet init --driver 0.0.0.0", "robots cannot call 0.0.0.0"),
        ("fleet init --driver a --ids a,b,a", "different names"),
        ("fleet init --driver a --ids a paper", "two ways to name the robots"),
        ("robot R1", "has no robot 'R1'; did you mean r1?"),
        ("robot r0 --fleet none", "give --fleet the folder"),
        ("robot r0 --execute no_such_module:f", "cannot load execute"),
        ("robot r0 --bind 0.0.0.0", "add --advertise"),
        ("robot r0 --advertise a:1", "give --bind HOST:PORT"),
        ("driver", "has no key for r4, r5"),
        ("driver --resume run --seed 3", "does not take --seed"),
    ],
)
def test_refusals(refusal, words, message):
    assert message in refusal(*words.split())


def test_a_run_without_a_fleet_is_not_resumed_on_one(refusal):
    assert main(["run", "--set", "robots=4", "--simulate", "--no-offline", "--out", "run"]) == 0
    assert "did not run on a fleet" in refusal("driver", "--resume", "run")
