"""The missions from the proofs of Theorems 3, 4 and 5. Each group is a single task.

The last two proofs set a payoff of −∞ against an ordinary one. Here it is 0 against a large
`stake`: the same choice, with totals whose ratio can be taken.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from random import Random

from agents.world import Robot, Task
from scenarios.builtin.scenario import Parameter, Scenario
from scenarios.model.mission import Group, Mission
from scenarios.model.results import Outcome

Column = tuple[tuple[float], ...]
# From the tasks that each robot has done: which robots the last task will pay.
Trap = Callable[[list[int]], list[bool]]


def _column(payoffs: Iterable[float]) -> Column:
    return tuple((float(payoff),) for payoff in payoffs)


def _groups(columns: Iterable[Column], first: int = 0) -> tuple[Group, ...]:
    return tuple(Group((Task(f"t{j}"),), column) for j, column in enumerate(columns, first))


def _build_theorem_3(seed: int, *, robots: int) -> Mission:
    """r0 has the highest budget for just as long as the tasks are worth nothing to it."""
    early = _column(i != 0 for i in range(robots))
    late = _column(i == 0 for i in range(robots))
    return Mission(
        robots=tuple(Robot(f"r{i}", robots + 1 if i == 0 else 1) for i in range(robots)),
        groups=_groups([early] * robots + [late] * robots),
        sample=_groups(Random(f"sample {seed}").choices([early, late], k=2 * robots)),
    )


def _pay_one_spent_robot(done: list[int]) -> list[bool]:
    spent = done.index(max(done))
    return [i == spent for i in range(len(done))]


def _pay_all_but_the_robot_left(done: list[int]) -> list[bool]:
    left = done.index(min(done))
    return [i != left for i in range(len(done))]


def _adversarial(name: str, subject: str, trap: Trap) -> Scenario:
    """Tasks worth 1 to all use up every budget but one task's worth. Then the trap is sprung."""

    def last_column(done: list[int], stake: float) -> Column:
        return _column(stake * paid for paid in trap(done))

    def build(seed: int, *, robots: int, budget: int, stake: float) -> Mission:
        opening = [_column([1] * robots)] * (robots * budget - 1)
        # A forecast knows that a trap will come, and can only guess for whom.
        guess = Random(f"sample {seed}").sample(range(robots), robots)
        return Mission(
            robots=tuple(Robot(f"r{i}", budget) for i in range(robots)),
            groups=_groups(opening),
            sample=_groups([*opening, last_column(guess, stake)]),
        )

    def adversary(mission: Mission, outcomes: Sequence[Outcome]) -> Group | None:
        last = len(mission.robots) * mission.parameters["budget"] - 1
        if len(outcomes) > last:
            return None
        won = Counter(pair.robot for outcome in outcomes for pair in outcome.assignments)
        done = [won[robot.id] for robot in mission.robots]
        return _groups([last_column(done, mission.parameters["stake"])], last)[0]

    parameters = (
        Parameter("robots", 4, 2, 1000),
        Parameter("budget", 2, 1, 100),
        Parameter("stake", 1000.0, 1, 1e300, whole=False),
    )
    return Scenario(name, subject, parameters, build, adversary)


THEOREM_3 = Scenario(
    "theorem3",
    "the worst case of --policy highest-budget",
    (Parameter("robots", 10, 1, 1000),),
    _build_theorem_3,
)
THEOREM_4 = _adversarial(
    "theorem4", "an adversary whose last task pays only a spent robot", _pay_one_spent_robot
)
THEOREM_5 = _adversarial(
    "theorem5",
    "an adversary whose last task pays all but the robot that is left",
    _pay_all_but_the_robot_left,
)
