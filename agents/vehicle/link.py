"""The pilot's host: a connection to the broker, and a thread, so that the robot keeps bidding."""

import os
import ssl
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

import msgspec

from agents.effects import in_words
from agents.orders import Award, Setup
from agents.vehicle.actions import Actions
from agents.vehicle.broker import PASSWORD_VARIABLE, Broker
from agents.vehicle.pilot import Pilot
from agents.vehicle.terms import Condition, News
from agents.vehicle.vehicle import Vehicle
from network.errors import BadMessage

if TYPE_CHECKING:
    from paho.mqtt import client as mqtt

TIMEOUTS_TO_ANSWER, LONGEST_PATIENCE_S = 3, 30.0
STEP_AT_WORK_S, STEP_AT_REST_S = 0.05, 0.5
KEEPALIVE_S = 10


class Link:
    """`doorbell` is readable when there is something to `collect`."""

    def __init__(self, setup: Setup) -> None:
        rules = setup.rules.vehicles
        assert rules
        self.setup = setup
        self._broker = broker = Broker.read(rules.broker)
        patience_s = min(TIMEOUTS_TO_ANSWER * setup.rules.timeout_s, LONGEST_PATIENCE_S)
        self._vehicle = Vehicle(
            setup.robot, broker, setup.incarnation, patience_s, time.monotonic()
        )
        self._pilot = Pilot(self._vehicle, Actions(rules.actions))
        self.doorbell, self._ring = os.pipe()
        # Only this link's thread touches the pilot. Others leave it what to do.
        self._events: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._news: SimpleQueue[News | BadMessage] = SimpleQueue()
        self._has_connected = False
        self._sent: Counter[str] = Counter()
        self._client: mqtt.Client | None = None
        threading.Thread(target=self._run, daemon=True).start()

    def submit(self, award: Award) -> None:
        self._events.put(partial(self._pilot.take, award))

    def collect(self) -> News | BadMessage:
        os.read(self.doorbell, 1)
        return self._news.get()

    def close(self) -> None:
        self._events.put(None)

    def _run(self) -> None:
        try:
            self._connect()
            while self._step():
                pass
        except Exception as error:
            # As a fault, the driver hears of it and gives the work to others.
            why = in_words(error, named=not isinstance(error, OSError))
            self._report(News(Condition("failed", f"cannot use {self._broker}: {why}")))
            while self._events.get():
                pass
        if self._client:
            self._client.disconnect()
            self._client.loop_stop()
        os.close(self._ring)
        os.close(self.doorbell)

    def _connect(self) -> None:
        # Here, so that a robot without it says so as it would any other fault.
        from paho.mqtt.client import Client
        from paho.mqtt.enums import CallbackAPIVersion

        client = self._client = Client(CallbackAPIVersion.VERSION2)
        broker, files = self._broker, self._broker.files
        for path in files.values():
            os.stat(path)  # noqa: PTH116 - the errors of `ssl` name no file.
        if broker.user:
            client.username_pw_set(broker.user, broker.password())
        if broker.has_tls:
            context = ssl.create_default_context(cafile=files.get("cafile"))
            if "certfile" in files:
                context.load_cert_chain(files["certfile"], files.get("keyfile"), password="")
            client.tls_set_context(context)
        client.on_connect, client.on_connect_fail = self._on_connect, self._on_connect_fail
        client.on_disconnect, client.on_message = self._on_disconnect, self._on_message
        client.reconnect_delay_set(1, 2)
        client.connect_async(broker.host, broker.port, KEEPALIVE_S)
        client.loop_start()

    def _step(self) -> bool:
        vehicle, event = self._vehicle, None
        with suppress(Empty):
            wait_s = STEP_AT_WORK_S if self._pilot.has_job else STEP_AT_REST_S
            if (event := self._events.get(timeout=wait_s)) is None:
                return False
        vehicle.now_s = time.monotonic()
        try:
            if event:
                event()
        except BadMessage as error:
            self._report(error)
        # Only the latest state is acted on.
        if self._events.empty():
            if news := self._pilot.step():
                self._report(news)
            self._publish()
        return True

    def _publish(self) -> None:
        vehicle = self._vehicle
        assert self._client
        for kind, body in vehicle.outbox:
            self._sent[kind] += 1
            header = {
                "headerId": self._sent[kind],
                "timestamp": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S.%f}"[:-4] + "Z",
                "version": vehicle.last_state.version if vehicle.last_state else "2.0.0",
                "manufacturer": vehicle.manufacturer,
                "serialNumber": vehicle.serial,
            }
            # At most once: the pilot repeats what is still wanted, and nothing stale is queued.
            self._client.publish(vehicle.topic(kind), msgspec.json.encode(header | body), qos=0)
        vehicle.outbox.clear()

    def _report(self, news: News | BadMessage) -> None:
        self._news.put(news)
        os.write(self._ring, b".")

    def _on_connect(
        self, client: "mqtt.Client", _: Any, flags: Any, reason: Any, more: Any
    ) -> None:
        if reason.is_failure:
            hint = f"the user is in the URL, and the password in {PASSWORD_VARIABLE}"
            self._fail(f"it refuses us: {reason} ({hint})")
            return
        self._has_connected = True
        client.subscribe([(self._vehicle.topic(kind), 0) for kind in ("connection", "state")])
        self._events.put(self._vehicle.on_connected)

    def _on_connect_fail(self, *_: Any) -> None:
        # Paho calls this while it handles the error, and does not pass it on.
        error = sys.exception()
        self._fail(getattr(error, "strerror", None) or str(error or "no connection"))

    def _on_disconnect(self, *_: Any) -> None:
        hint = "does it want a certfile?" if self._broker.has_tls else "is it mqtts://?"
        self._fail("it closed the connection" + ("" if self._has_connected else f"; {hint}"))

    def _on_message(self, client: Any, _: Any, message: "mqtt.MQTTMessage") -> None:
        hear = self._vehicle.on_message
        self._events.put(partial(hear, message.topic, bytes(message.payload), bool(message.retain)))

    def _fail(self, why: str) -> None:
        self._events.put(partial(self._vehicle.on_disconnected, why))
