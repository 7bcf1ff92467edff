"""A fleet's robot with `--vda5050` of its own, and a broker that wants TLS and a password."""

import json
import subprocess

import pytest

import bidswarm as api
from tests.background import wait_for
from tests.vehicles.yard import free_port, is_listening

PASSWORD = "c0rrect h@rse"
FILES = "--robots", "robots.csv", "--tasks", "tasks.csv"


@pytest.fixture(autouse=True)
def day(tmp_path):
    (tmp_path / "robots.csv").write_text("id,x,y,speed\nada,0,0,10\n")
    (tmp_path / "tasks.csv").write_text("id,pickup_x,pickup_y,x,y\nparcel,1,0,1,2\n")


def test_a_robot_on_board_that_restarts_at_work_repeats_nothing(yard, bidswarm, background):
    yard.add("ada", lapse=5)
    address = f"127.0.0.1:{free_port()}"
    bidswarm("fleet", "init", "--robots", "robots.csv", "--driver", address)
    words = "robot", "ada", "--vda5050", yard.url, "--action", "drop.duration=1"
    robot = background(*words)
    driver = background("driver", *FILES, "--routes", "--live", "--json", "--timeout", 20)
    yard.await_action("ada", "pick")
    robot.close()
    robot = background(*words)
    result = json.loads(driver.finish())
    robot.finish()
    assert (result["assigned"], result["failed"], result["unconfirmed"]) == (1, [], [])
    assert yard.actions_started() == ["drop", "pick"]


def run_in(folder, *words):
    subprocess.run(words, cwd=folder, check=True, capture_output=True, timeout=60)


def certify(folder, name):
    run_in(
        folder,
        *("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"),
        *("-nodes", "-keyout", f"{name}.key", "-out", f"{name}.pem", "-subj", f"/CN={name}"),
        *("-addext", "subjectAltName=IP:127.0.0.1"),
    )


def tls_port(yard, folder, demands):
    """A second port of the broker. The vehicle keeps to the first."""
    certify(folder, "broker")
    port = free_port()
    yard.kill_broker()
    yard.start_broker(
        f"listener {port} 127.0.0.1\ncertfile broker.pem\nkeyfile broker.key\n{demands}\n"
    )
    wait_for(lambda: is_listening(port), "the broker's second port")
    yard.add("ada", lapse=50)
    return port


def test_a_robot_proves_who_it_is_by_its_own_certificate(yard, bidswarm, tmp_path):
    certify(tmp_path, "ada")
    demands = "cafile ada.pem\nrequire_certificate true\nuse_identity_as_username true"
    port = tls_port(yard, tmp_path, demands)
    url = f"mqtts://127.0.0.1:{port}?cafile=broker.pem"
    refused = bidswarm("run", *FILES, "--vda5050", url, "--timeout", 20, status=1)
    assert f"broker at 127.0.0.1:{port}" in refused.stderr
    bidswarm("run", *FILES, "--vda5050", f"{url}&certfile=ada.pem&keyfile=ada.key", "--timeout", 20)
    assert yard.actions_started() == ["drop", "pick"]


def test_tls_and_a_password_that_is_written_nowhere(yard, bidswarm, tmp_path, monkeypatch):
    (tmp_path / "users").write_text(f"fleet:{PASSWORD}\n")
    run_in(tmp_path, "mosquitto_passwd", "-U", "users")
    port = tls_port(yard, tmp_path, "password_file users")
    untrusted = f"mqtts://fleet@127.0.0.1:{port}"
    url = f"{untrusted}?cafile={tmp_path}/broker.pem"
    mission = api.from_records([{"x": 0, "y": 0}], [{"x": 1, "y": 0}], routes=True)
    monkeypatch.setenv("BIDSWARM_MQTT_PASSWORD", "staple")
    for wrong, words in ((untrusted, "certificate verify failed"), (url, "Not authorized")):
        with pytest.raises(api.MissionError, match=words):
            api.run(mission, api.Settings(vda5050=wrong, timeout=20))

    monkeypatch.setenv("BIDSWARM_MQTT_PASSWORD", PASSWORD)
    options = "--out", "run", "--trace", "messages", "--timeout", 20
    done = bidswarm("run", *FILES, "--vda5050", url, *options)
    assert yard.actions_started() == ["drop", "pick"]
    written = [file.read_text() for file in (tmp_path / "run").iterdir()]
    assert not any(PASSWORD in text for text in (done.stdout, done.stderr, *written))
