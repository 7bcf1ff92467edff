"""A real broker on a loopback port, virtual vehicles that we did not write, and an eavesdropper."""

import getpass
import json
import os
import shutil
import socket
import subprocess
import threading
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tests.background import wait_for

MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Yard:
    def __init__(self, folder, environment):
        self.folder, self.environment, self.port = folder, environment, free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.heard, self.vehicles, self._processes = [], {}, []
        self._hears = threading.Event()
        self._ear = Client(CallbackAPIVersion.VERSION2)
        self._ear.on_connect = lambda client, *_: client.subscribe("uagv/#")
        self._ear.on_subscribe = lambda *_: self._hears.set()
        self._ear.on_message = self._hear
        self._ear.reconnect_delay_set(0.01, 0.05)
        self._ear.connect_async("127.0.0.1", self.port)
        self.start_broker()

    def start(self, *words, **options):
        process = subprocess.Popen(words, env=self.environment, cwd=self.folder, **options)
        self._processes.append(process)
        return process

    def start_broker(self, more=""):
        config = self.folder / "mosquitto.conf"
        config.write_text(
            f"per_listener_settings true\nuser {getpass.getuser()}\nlog_dest none\n"
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\n{more}"
        )
        self._hears.clear()
        self._broker = self.start(MOSQUITTO, "-c", config)
        wait_for(lambda: is_listening(self.port), "the broker")
        self._ear.loop_start()
        assert self._hears.wait(60)

    def kill_broker(self):
        self._broker.kill()
        self._broker.wait()

    def add(self, serial, x=0, y=0, theta=0.0, lapse=10, **options):
        """It drives at `lapse` metres a second."""
        pose = {"mapId": "hall", "x": x, "y": y, "theta": theta, "lastNodeId": "0"}
        options = {"vehicleSpeed": 1, "tickRate": 25, "timeLapse": lapse, **options}
        script, pipe = Path(__file__).with_name("virtual.js"), subprocess.PIPE
        words = script, self.url, serial, json.dumps({"initialPosition": pose, **options})
        before = len(self.messages("state", serial))
        self.vehicles[serial] = self.start("node", *words, stdin=pipe, stdout=subprocess.DEVNULL)
        wait_for(lambda: len(self.messages("state", serial)) > before, f"vehicle {serial}")

    def upset(self, serial, **state):
        self.vehicles[serial].stdin.write(json.dumps(state).encode() + b"\n")
        self.vehicles[serial].stdin.flush()

    def publish(self, serial, kind, payload):
        self._ear.publish(f"uagv/v2/acme/{serial}/{kind}", payload)

    def messages(self, kind, serial=None):
        heard = self.heard[:]
        return [body for name, topic, body in heard if topic == kind and serial in (None, name)]

    def state(self, serial):
        return self.messages("state", serial)[-1]

    def await_state(self, serial, holds):
        wait_for(lambda: any(map(holds, self.messages("state", serial))), f"a state of {serial}")

    def await_action(self, serial, kind, status="RUNNING"):
        def holds(state):
            actions = state["actionStates"]
            return (kind, status) in ((one["actionType"], one["actionStatus"]) for one in actions)

        self.await_state(serial, holds)

    def actions_started(self):
        """By the vehicles' own word, and not counting instant ones."""
        return sorted(
            kind
            for kind, _ in {
                (one["actionType"], one["actionId"])
                for state in self.messages("state")
                for one in state["actionStates"]
                if one["actionType"] in ("pick", "drop", "startCharging", "noop")
            }
        )

    def close(self):
        for process in self._processes:
            process.kill()
            process.communicate()
        self._ear.disconnect()
        self._ear.loop_stop()

    def _hear(self, client, _, message):
        try:
            body = json.loads(message.payload)
        except (ValueError, RecursionError):
            return
        if isinstance(body, dict) and "headerId" in body:
            self.heard.append((*message.topic.split("/")[-2:], body))
