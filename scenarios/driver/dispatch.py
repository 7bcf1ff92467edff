"""The driver's orders: each tells one robot what it may know, and is repeated until it shows."""

from collections.abc import Callable, Iterable, Mapping
from itertools import count

from agents.orders import (
    Announce,
    Award,
    Call,
    Dismiss,
    Neighbour,
    Order,
    Setup,
    Standby,
    Status,
    to_bytes,
)
from agents.routes.terms import Focus, Itinerary
from scenarios.driver.attempt import Attempt
from scenarios.driver.records import History
from scenarios.driver.roll import Roll
from scenarios.model.plan import Plan

# A serial is its driver's epoch, then a count.
EPOCH_BITS = 30


class Dispatch:
    def __init__(
        self,
        plan: Plan,
        roll: Roll,
        epoch: int,
        public_keys: Mapping[str, str],
        send: Callable[[tuple[str, Order]], None],
    ) -> None:
        self._plan, self._roll, self._public_keys, self._send = plan, roll, public_keys, send
        self._robots = plan.mission.robots
        self._met_in: dict[int, int] = {}
        self._open_epoch(epoch)

    def meet(self, number: int, status: Status) -> None:
        """Number all orders from now on above those that this robot had from earlier drivers.

        Clocks cannot ensure that: two drivers may start in one second, or on different machines.
        """
        if number not in self._met_in:
            last = max(status.setup, status.serial, status.error[0] if status.error else 0)
            if last > self.epoch << EPOCH_BITS:
                self._open_epoch((last >> EPOCH_BITS) + 1)
            self._met_in[number] = self.epoch

    def is_ours(self, number: int, serial: int) -> bool:
        return serial >> EPOCH_BITS >= self._met_in[number]

    def set_up(self, numbers: Iterable[int]) -> None:
        serial, plan = next(self.serials), self._plan
        for number, incarnation in self._known(numbers):
            neighbours = tuple(map(self._introduce, self._roll.neighbours[number]))
            robot, price = self._robots[number], plan.budget_prices[number]
            self._order(
                number, Setup(incarnation, serial, number, robot, neighbours, price, plan.rules)
            )

    def stand_by(self, numbers: Iterable[int], group: int) -> None:
        serial, cuts = next(self.serials), self._plan.script.cuts(group)
        for number, incarnation in self._known(numbers):
            self._order(number, Standby(incarnation, serial, cuts.get(number, ())))

    def announce(self, attempt: Attempt, history: History) -> None:
        script, roster, values = self._plan.script, attempt.roster, attempt.content.values
        cuts, victims = script.cuts(attempt.group), script.kills(attempt.group)
        present = sum(1 << number for number in roster.neighbours)
        absent = to_bytes((1 << len(self._robots)) - 1 - present)
        for number, incarnation in self._known(roster.neighbours):
            row = values[number] if values else None
            budget, position = history.budgets[number], history.positions[number]
            if errand := attempt.errands.get(number):
                budget, position = errand.budget_left(), errand.itinerary.footing.place
            elif attempt.errands:
                row, budget = (None,) * len(attempt.tasks), 0
            announce = Announce(
                incarnation=incarnation,
                serial=attempt.serial,
                cut=cuts.get(number, ()),
                group=attempt.group,
                attempt=attempt.number,
                robots=len(self._robots),
                absent=absent,
                neighbours=roster.neighbours[number],
                tasks=attempt.tasks,
                values=row,
                budget=budget,
                position=position,
                crash=number in victims,
                errand=errand,
            )
            self._order(number, announce)

    def call(
        self, number: int, serial: int, group: int, itinerary: Itinerary, focus: Focus | None
    ) -> None:
        cut = self._plan.script.cuts(group).get(number, ())
        for _, incarnation in self._known([number]):
            self._order(number, Call(incarnation, serial, cut, itinerary, focus))

    def kill(self, numbers: Iterable[int]) -> None:
        serial = next(self.serials)
        for number, incarnation in self._known(numbers):
            self._order(number, Standby(incarnation, serial, (), crash=True))

    def award(self, number: int, award: Award) -> None:
        self._order(number, award)

    def stop(self, numbers: Iterable[int]) -> None:
        serial = next(self.serials)
        for number, incarnation in self._known(numbers):
            self._order(number, Dismiss(incarnation, serial))

    def repeat(self, number: int) -> None:
        """Unless the status that shows an order missing may simply have crossed it."""
        member = self._roll.members[number]
        if self._roll.awake_s - member.ordered_s > self._roll.check_every_s:
            for order in member.lacks():
                self._order(number, order)

    def _open_epoch(self, epoch: int) -> None:
        self.epoch, self.serials = epoch, count((epoch << EPOCH_BITS) + 1)

    def _order(self, number: int, order: Order) -> None:
        self._roll.members[number].expect(order, self._roll.awake_s)
        self._send((self._robots[number].id, order))

    def _known(self, numbers: Iterable[int]) -> list[tuple[int, int]]:
        """With its incarnation, each of these robots that has ever been heard."""
        statuses = ((number, self._roll.members[number].status) for number in numbers)
        return [(number, status.identity.incarnation) for number, status in statuses if status]

    def _introduce(self, number: int) -> Neighbour:
        status = self._roll.members[number].status
        address = status.identity.address if status else None
        return Neighbour(number, address, self._public_keys.get(self._robots[number].id))
