"""A working day of deliveries: parcels to fetch and drop anywhere in a square, as orders arrive.

Orders come as a Poisson process. `load` sets its rate: it is the share of the robots' time that
the orders would take if each were done by itself, at speed 1. So more `tasks` make a longer day
at the same rate, which begins as the shorter one did.
"""

from random import Random

from agents.world import Pickup, Position, Robot, Task
from scenarios.builtin.scenario import Parameter, Scenario
from scenarios.model.day import Day
from scenarios.model.mission import Mission

STOP_DURATION = 1.0
# Between two points drawn evenly from a unit square.
MEAN_DISTANCE = 0.5214


def build(
    seed: int, *, robots: int, tasks: int, load: float, capacity: int, side: float, within: float
) -> Mission:
    """An order is due `within` so long of its release."""

    def place(random: Random) -> Position:
        return round(side * random.random(), 3), round(side * random.random(), 3)

    starts, places, gaps = (Random(f"{purpose} {seed}") for purpose in ("robots", "tasks", "gaps"))
    rate = load * robots / (2 * (MEAN_DISTANCE * side + STOP_DURATION))
    orders, time = [], 0.0
    for number in range(tasks):
        time += gaps.expovariate(rate)
        release = round(time, 3)
        orders.append(
            Task(
                f"t{number}",
                place(places),
                release=release,
                due=release + within,
                duration=STOP_DURATION,
                load=1.0,
                pickup=Pickup(place(places), duration=STOP_DURATION),
            )
        )
    team = (Robot(f"r{n}", position=place(starts), capacity=float(capacity)) for n in range(robots))
    return Mission(tuple(team), objective="minimize", day=Day(tuple(orders)))


DELIVERIES = Scenario(
    "deliveries",
    "a working day of pickups and drop-offs",
    (
        Parameter("robots", 5, 1, 100_000),
        Parameter("tasks", 40, 1, 1_000_000),
        Parameter("load", 0.8, 0.001, 1000, whole=False),
        Parameter("capacity", 2, 1, 1_000_000),
        Parameter("side", 10.0, 0.1, 1_000_000, whole=False),
        Parameter("within", 40.0, 0, 1_000_000_000, whole=False),
    ),
    build,
    is_day=True,
)
