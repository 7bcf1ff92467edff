import pytest
from msgspec.structs import replace

from agents.vehicle.actions import Action, Actions
from agents.vehicle.broker import Broker
from agents.world import Robot, Task
from network.errors import InputError
from scenarios.intake.planning import make_plan
from scenarios.options import Settings
from tests.day.random_days import day_of

ADA = Robot("ada", position=(0, 0))
DAY = day_of([ADA], [Task("t", (1, 1), data={"pallet": "EPAL"})])
URL = "mqtt://broker"


@pytest.mark.parametrize(
    ("url", "broker"),
    [
        ("hall", ("hall", 1883, False, None, "uagv/v2", {})),
        ("tcp://hall:1884/", ("hall", 1884, False, None, "uagv/v2", {})),
        ("MQTT://[::1]/vda", ("::1", 1883, False, None, "vda/v2", {})),
        (
            "mqtts://a%40b@hall/site/uagv/v2?cafile=a+b.pem",
            ("hall", 8883, True, "a@b", "site/uagv/v2", {"cafile": "a+b.pem"}),
        ),
    ],
)
def test_a_brokers_url(url, broker):
    assert Broker.read(url) == broker


def test_a_password_file_comes_before_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("BIDSWARM_MQTT_PASSWORD", "other")
    (tmp_path / "word").write_bytes(b"\xef\xbb\xbfs3cret \r\n")
    assert Broker.read(f"mqtt://me@hall?password_file={tmp_path}/word").password() == "s3cret "


@pytest.mark.parametrize(
    "url",
    ["mqtt://me:s3cret@hall", "me:s3cret/#@hall", "me:s3cret?@hall", "hall?password=s3cret"],
)
def test_a_password_in_the_url_is_refused_and_not_repeated(url):
    with pytest.raises(InputError) as refusal:
        make_plan(DAY, Settings(vda5050=url))
    assert "BIDSWARM_MQTT_PASSWORD" in str(refusal.value)
    assert "s3cret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("mission", "settings", "words"),
    [
        (replace(DAY, day=None), {"live": True}, "--live is for a working day"),
        (DAY, {"live": True, "pace": 1}, "takes no --pace"),
        (DAY, {"action": ("pick.a=1",)}, "needs --vda5050"),
        (DAY, {"vda5050": "http://hall"}, "must be mqtt://"),
        (DAY, {"vda5050": "mqtt://hall:port"}, "must be mqtt://"),
        (DAY, {"vda5050": ""}, "must be mqtt://"),
        (DAY, {"vda5050": f"{URL}?cafile=ca.pem"}, "must start with mqtts://"),
        (DAY, {"vda5050": f"{URL}?colour=red"}, "only cafile=FILE"),
        (DAY, {"vda5050": URL, "simulate": True}, "no --simulate"),
        (DAY, {"vda5050": URL, "execute": print}, "no --execute"),
        (DAY, {"vda5050": URL, "action": ("lift.a=1",)}, "KIND.KEY=VALUE"),
        (DAY, {"vda5050": URL, "action": ("visit.a=1",)}, "visit.actionType=NAME"),
        (DAY, {"vda5050": URL, "action": ("pick.a={palet}",)}, "which no task has.*pallet"),
        (replace(DAY, geometry="sphere"), {"vda5050": URL}, "only x and y"),
        (replace(DAY, robots=(replace(ADA, id="a/b"),)), {"vda5050": URL}, "MQTT topic"),
        (
            replace(DAY, robots=(ADA, replace(ADA, id="bo", serial="ada"))),
            {"vda5050": URL},
            "shares the vehicle",
        ),
    ],
)
def test_what_has_no_meaning_is_refused(mission, settings, words):
    with pytest.raises(InputError, match=words):
        make_plan(mission, Settings(**settings))


def test_an_action_can_be_renamed_added_to_and_taken_away():
    settings = "pick.actionType=lift", "pick.loadType=", 'pick.lhd="1"', "charge.actionType="
    actions = Actions([*settings, 'pick.size={"a": 1.5}'])
    parameters = {"stationType": "floor", "lhd": "1", "size": {"a": 1.5}}
    assert actions.at("pickup", Task("t")) == Action("lift", parameters)
    assert actions.at("charge", Task("t")) is None
