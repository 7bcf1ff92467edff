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


def test_tls_and_a_password_that_is_written_nowhere(yard, bidswarm, tmp_path, monkeypatch):
    def run(*words):
        subprocess.run(words, cwd=tmp_path, check=True, capture_output=True, timeout=60)

    run(
        *("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"),
        *("-nodes", "-keyout", "key.pem", "-out", "cert.pem", "-subj", "/CN=broker"),
        *("-addext", "subjectAltName=IP:127.0.0.1"),
    )
    (tmp_path / "users").write_text(f"fleet:{PASSWORD}\n")
    run("mosquitto_passwd", "-U", "users")
    port = free_port()
    yard.kill_broker()
    yard.start_broker(
        f"listener {port} 127.0.0.1\npassword_file users\ncertfile cert.pem\nkeyfile key.pem\n"
    )
    wait_for(lambda: is_listening(port), "the broker's second port")
    yard.add("ada", lapse=50)
    untrusted = f"mqtts://fleet@127.0.0.1:{port}"
    url = f"{untrusted}?cafile={tmp_path}/cert.pem"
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
