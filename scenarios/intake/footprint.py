"""What settling a mission's largest group will take, and refusing one that memory cannot hold.

The constants are measured, and rounded down so that nothing that fits is refused.
"""

from bisect import bisect_right
from collections.abc import Sequence

from agents.protocols.exact import most_rows
from network.errors import InputError
from scenarios.memory import available
from scenarios.model.mission import Group, Mission
from scenarios.model.plan import Plan

SIMULATED_ROBOT_BYTES, PROCESS_BYTES = 30_000, 4_000_000
# For each robot and task: its value, its place in views, and what the trace holds back.
PAIR_BYTES = 170
# `exact`: a value being solved over, one packed, and the copies of a message in the simulator.
SOLVED_BYTES, PACKED_BYTES, MESSAGE_COPIES = 100, 9, 3
VALUES_SOLVED_A_SECOND = 300_000
SURE_TO_FIT_BYTES = 50_000_000


def layers(neighbours: Sequence[Sequence[int]], start: int = 0) -> list[list[int]]:
    """The robots by their number of hops from this one."""
    found, seen = [[start]], {start}
    while layer := {other for robot in found[-1] for other in neighbours[robot]} - seen:
        found.append(sorted(layer))
        seen |= layer
    return found


def solving_s(mission: Mission) -> int:
    """How long `exact` may keep a robot from answering, if all share a small, busy machine."""
    robots, tasks = len(mission.robots), len(_largest(mission).tasks)
    return robots * min(robots, most_rows(tasks)) * tasks // VALUES_SOLVED_A_SECOND


def fits(plan: Plan, protocol: object) -> bool:
    needed = _needed_bytes(plan, protocol, len(_largest(plan.mission).tasks))
    return needed < SURE_TO_FIT_BYTES or needed <= _free_bytes(plan)


def check_memory(plan: Plan) -> None:
    settings, protocol = plan.settings, plan.settings.protocol
    is_spread = settings.hosts or settings.launcher or settings.fleet
    if is_spread or fits(plan, protocol):
        return
    tasks, free = len(_largest(plan.mission).tasks), _free_bytes(plan)
    # With room to spare, as the estimate is a low one.
    size = bisect_right(range(1, tasks), free / 2, key=lambda n: _needed_bytes(plan, protocol, n))
    ways = [f"cut the tasks into smaller groups with --group-size {size}"] if size else []
    if protocol == "exact" and fits(plan, "auction"):
        ways.append("use --protocol auction")
    ways.append("spread the robots with --hosts" if settings.simulate else "use --simulate")
    raise InputError(
        f"{len(plan.neighbours):,} robots and a group of {tasks:,} tasks need about "
        f"{_needed_bytes(plan, protocol, tasks) / 1e9:,.1f} GB of memory, "
        f"and {max(0, free) / 1e9:,.1f} GB is free here: {', or '.join(ways)}"
    )


def _largest(mission: Mission) -> Group:
    """A day reveals its tasks a few at a time."""
    groups = () if mission.day else mission.groups
    return max(groups, key=lambda group: len(group.tasks), default=Group(()))


def _free_bytes(plan: Plan) -> float:
    return available.process_bytes() if plan.settings.simulate else available.machine_bytes()


def _needed_bytes(plan: Plan, protocol: object, tasks: int) -> float:
    robots, simulated = len(plan.neighbours), plan.settings.simulate
    each: float = (SIMULATED_ROBOT_BYTES if simulated else PROCESS_BYTES) + PAIR_BYTES * tasks
    if protocol != "exact":
        return robots * each
    rows, allowed = min(robots, most_rows(tasks)), _allowed_share(_largest(plan.mission))
    solving = SOLVED_BYTES * rows * tasks * allowed
    if not simulated:
        return robots * (each + solving)
    if plan.settings.timing == "lockstep":
        # A message has the rows from one layer. The last layer's are never passed on.
        rows = min(rows, max(map(len, layers(plan.neighbours)[:-1]), default=0))
    message = rows * tasks * (PACKED_BYTES * allowed + 1 - allowed)
    return robots * (each + MESSAGE_COPIES * message) + solving


def _allowed_share(group: Group) -> float:
    if not group.values or not group.tasks:
        return 1.0
    sample = group.values[:: len(group.values) // 32 + 1]
    return 1 - sum(row.count(None) for row in sample) / (len(sample) * len(group.tasks))
