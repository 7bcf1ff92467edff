"""One seeded fault run: the real robots and driver, in a world that breaks and then heals."""

import math
import random
import time
from functools import partial

from agents.orders import AnyOrder, Dismiss, Status
from network.errors import MissionError
from network.wire import Decoder, encode
from scenarios.options import Settings
from scenarios.play.driver_loop import Run
from scenarios.play.simulator import DRIVER, Simulator
from scenarios.storage.ledger import is_durable

TIMEOUT_S = 1.0
# After healing: time for everyone to be back, and for the mission to end.
RECOVERY_S, DEADLINE_S = 5, 300
ORDERS, STATUSES = Decoder(AnyOrder), Decoder(Status)


class DriverCrash(Exception):
    pass


class Storm:
    """It is also the driver's transport, so that orders and statuses pass the wire's checks.

    A subclass makes the plan and its checker in `_prepare`, and plays the mission in `_play`.
    """

    # The chance that a message sets off a fault. Faults strike by the message, not by the clock,
    # so that they land mid-auction.
    HAZARDS = (0.003, 0.01, 0.03)
    WRITE_CRASHES = (0, 0.1)

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.plan, self.checker = self._prepare(chance)
        self.robots = range(len(self.plan.mission.robots))
        self.ledger, self.durable = [], 0
        self.public_keys = {}
        self.dismissed, self.complaints = [], []

        self.loss, self.duplication = chance.choice([0, 0.05, 0.3, 0.5]), chance.choice([0, 0.2])
        self.delay_s, self.stragglers = chance.choice([0.001, 0.01, 0.05]), chance.choice([0, 0.03])
        self.calm_s = chance.uniform(1, 15)
        self.cuts, self.frozen_until_s, self.driver_dies = [], {}, False
        self.write_crashes = chance.choice(self.WRITE_CRASHES)
        self.simulator = Simulator(self.plan, self._weather)
        self.faults = [self._crash, self._freeze, self._cut, self._partition, self._kill_driver]
        self.hazard = chance.choice(self.HAZARDS)

    def run(self):
        while not self._drive():
            self.ledger[self.chance.randint(self.durable, len(self.ledger)) :] = []
            self.driver_dies, back_s = False, self.now_s() + self.chance.choice([0, 0.1, 3])
            if self.dismissed:  # They must be gone before they are launched anew.
                back_s = max(back_s, self.calm_s + RECOVERY_S)
            while self.now_s() < back_s:
                self.simulator.receive(back_s - self.now_s())
            while self.dismissed:
                self.simulator.restart(self.dismissed.pop())
        if self.complaints:
            raise self.complaints[0]
        self.checker.at_end(self.ledger)

    def _drive(self):
        """One driver's life. True if it saw the mission to its end."""
        run = Run(self.plan, self, self._write, list(self.ledger))
        if run.history.ended:
            return True
        try:
            run.start(lambda awaited, waited_s: waited_s > 2 * TIMEOUT_S, time.monotonic())
            self._play(run)
            run.finish()
        except DriverCrash:
            return False
        except MissionError as error:
            if "no robot is left" not in str(error) or self.now_s() > self.calm_s + RECOVERY_S:
                raise
            return False
        return True

    def _settings(self, protocols, **others):
        chance = self.chance
        protocol = chance.choice(protocols)
        return Settings(
            protocol=protocol,
            policy=chance.choice(["greedy", "greedy", "highest-budget"]),
            epsilon=chance.choice([None, 0.5, 0.5]) if protocol == "auction" else None,
            timing=chance.choice(["lockstep", "async"]),
            timeout=TIMEOUT_S,
            trace="off",
            execute=chance.choice([None, self._execute]),
            **others,
        )

    def _await_recovery(self, run):
        run.idle(max(0, self.calm_s + RECOVERY_S - self.now_s()))

    def now_s(self):
        return self.simulator.now_s()

    def send(self, robot, order):
        if isinstance(order, Dismiss):
            self.dismissed.append([one.id for one in self.plan.mission.robots].index(robot))
        self.simulator.send(robot, ORDERS.decode(encode(order)))

    def receive(self, wait_s):
        assert self.now_s() < self.calm_s + DEADLINE_S, "the mission did not end after healing"
        statuses = self.simulator.receive(wait_s)
        if self.driver_dies:
            raise DriverCrash
        for status in statuses:
            self.checker.heard(status)
        return [STATUSES.decode(encode(status)) for status in statuses]

    def _write(self, record):
        crashes = self.now_s() < self.calm_s and self.chance.random() < self.write_crashes
        if crashes and self.chance.random() < 0.5:
            raise DriverCrash
        self.ledger.append(record)
        if is_durable(record):
            self.durable = len(self.ledger)
        self.checker.written(self.ledger)
        if crashes:
            raise DriverCrash

    def _execute(self, robot, task):
        try:
            self.checker.executed(robot.id, task, self.ledger[: self.durable])
        except Exception as complaint:  # Raised here, it would only be a task that failed.
            self.complaints.append(complaint)

    def _weather(self, sender, receiver):
        chance, now_s = self.chance, self.now_s()
        if now_s >= self.calm_s:
            return [0.001]
        if chance.random() < self.hazard:
            self.simulator.at(now_s, chance.choice(self.faults))
        if chance.random() < self.loss or any(
            now_s < until_s and sender in senders and receiver in receivers
            for senders, receivers, until_s in self.cuts
        ):
            return []
        longest_s = 2 * TIMEOUT_S if chance.random() < self.stragglers else self.delay_s
        queued_s = max(0, self.frozen_until_s.get(receiver, 0) - now_s)
        copies = 1 + (chance.random() < self.duplication)
        return [queued_s + chance.uniform(0, longest_s) for _ in range(copies)]

    def _later_s(self):
        return min(self.calm_s, self.now_s() + self.chance.choice([0.01, 0.5, 1.2, 3, math.inf]))

    def _crash(self):
        number = self.chance.choice(self.robots)
        if self.simulator.agents[number]:
            self.simulator.place(number, None)
            self.simulator.at(self._later_s(), partial(self.simulator.restart, number))

    def _freeze(self):
        number = self.chance.choice(self.robots)
        if agent := self.simulator.agents[number]:
            self.simulator.place(number, None)
            until_s = self.frozen_until_s[number] = self._later_s()
            self.simulator.at(until_s, partial(self.simulator.place, number, agent))

    def _cut(self):
        """One way only, which is the harder kind to notice."""
        sender, receiver = self.chance.sample([DRIVER, *self.robots], 2)
        self.cuts.append(({sender}, {receiver}, self._later_s()))

    def _partition(self):
        parties = {*self.robots, *self.chance.choice([(), (DRIVER,)])}
        side = {party for party in sorted(parties) if self.chance.random() < 0.5}
        until_s = self._later_s()
        self.cuts += [(side, parties - side, until_s), (parties - side, side, until_s)]

    def _kill_driver(self):
        self.driver_dies = True
