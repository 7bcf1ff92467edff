"""Search for missions that meet Theorem 1's assumptions, and on which greedy does worst.

A plot fixes the budgets, the groups, who wins each task and who should have. The worst payoffs
for a plot are then a linear programme. The search varies plots at random and keeps the worse.
"""

import argparse
from collections.abc import Iterator
from itertools import accumulate, permutations
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog

from agents.world import Robot, Task
from scenarios.analysis.size_profile import worst_case_shortage
from scenarios.model.mission import Group, Matrix, Mission
from scenarios.options import Settings
from scenarios.play.in_memory import simulate

MAX_ROBOTS, MAX_TASKS = 6, 8
# Greedy's choice wins by this much, so that no tie can save it.
MARGIN = 1e-6
STEPS_PER_CLIMB = 40

# For each group, the robot that takes each of its tasks.
Schedule = list[list[int]]


class Plot(NamedTuple):
    budgets: list[int]
    greedy: Schedule
    better: Schedule


def search(alpha: int, steps: int, random: Random) -> Mission:
    """The worst mission with this α that `steps` linear programmes find."""
    found = []
    for _ in range(max(steps // STEPS_PER_CLIMB, 1)):
        plot = random_plot(alpha, random)
        best_total, payoffs = worst_payoffs(plot)
        for _ in range(STEPS_PER_CLIMB - 1):
            other = vary(plot, random)
            total, others = worst_payoffs(other)
            if total >= best_total - 100 * MARGIN:
                plot, best_total, payoffs = other, total, others
        found.append((best_total, as_mission(plot, payoffs)))
    return max(found, key=lambda entry: entry[0])[1]


def random_plot(alpha: int, random: Random) -> Plot:
    while True:
        most = max(alpha, 3)
        budgets = [random.randint(1, most) for _ in range(random.randint(2, MAX_ROBOTS))]
        sizes = [random.randint(1, most) for _ in range(random.randint(2, MAX_TASKS))]
        # Greed can cost something only where budgets run out.
        fits = sum(budgets) - 2 <= sum(sizes) <= MAX_TASKS
        has_alpha = min(max(budgets), max(sizes)) == alpha
        if fits and has_alpha and worst_case_shortage(budgets, sizes) is None:
            return Plot(budgets, *(schedule(budgets, sizes, [], random) for _ in range(2)))


def vary(plot: Plot, random: Random) -> Plot:
    """Redraw the end of one of the two schedules."""
    sizes = [len(winners) for winners in plot.greedy]
    kept = random.randrange(len(sizes))
    if random.random() < 0.5:
        return plot._replace(greedy=schedule(plot.budgets, sizes, plot.greedy[:kept], random))
    return plot._replace(better=schedule(plot.budgets, sizes, plot.better[:kept], random))


def schedule(budgets: list[int], sizes: list[int], start: Schedule, random: Random) -> Schedule:
    whole = list(start)
    for size in sizes[len(start) :]:
        whole.append(random.sample(with_budget(budgets, whole), size))
    return whole


def with_budget(budgets: list[int], so_far: Schedule) -> list[int]:
    return [i for i, budget in enumerate(budgets) if sum(i in won for won in so_far) < budget]


def worst_payoffs(plot: Plot) -> tuple[float, Matrix]:
    """The most that the better schedule can earn where greedy earns 1, and the payoffs for it."""
    shape = len(plot.budgets), sum(map(len, plot.greedy))
    cell = np.eye(shape[0] * shape[1]).reshape(*shape, -1)

    def total(robots: Any, first_task: int = 0) -> Any:
        return sum(cell[robot, task] for task, robot in enumerate(robots, first_task))

    def regrets() -> Iterator[Any]:
        firsts = accumulate(map(len, plot.greedy), initial=0)
        for group, (winners, first) in enumerate(zip(plot.greedy, firsts, strict=False)):
            for rivals in permutations(
                with_budget(plot.budgets, plot.greedy[:group]), len(winners)
            ):
                if list(rivals) != winners:
                    yield total(rivals, first) - total(winners, first)

    condition_6 = [
        cell[i, j] - cell[k, j] - cell[k, m] - cell[i, m]
        for i, k in permutations(range(shape[0]), 2)
        for j, m in permutations(range(shape[1]), 2)
    ]
    greed = list(regrets())
    answer: Any = linprog(
        -total(robot for won in plot.better for robot in won),
        A_ub=np.array([*condition_6, *greed]),
        b_ub=[0.0] * len(condition_6) + [-MARGIN] * len(greed),
        A_eq=[total(robot for won in plot.greedy for robot in won)],
        b_eq=[1.0],
    )
    # A little on every payoff changes no choice, and makes up for the solver's tolerance in (6).
    return -answer.fun, answer.x.reshape(shape) + MARGIN


def as_mission(plot: Plot, payoffs: Matrix) -> Mission:
    ends = list(accumulate(map(len, plot.greedy)))
    return Mission(
        tuple(Robot(f"r{i}", budget) for i, budget in enumerate(plot.budgets)),
        tuple(
            Group(
                tuple(Task(f"t{j}") for j in range(start, end)),
                tuple(map(tuple, payoffs[:, start:end].tolist())),
            )
            for start, end in zip([0, *ends], ends, strict=False)
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=2000, help="plots tried for each α")
    steps = parser.parse_args().steps
    print("α  bound  worst  budgets, group sizes")
    for alpha in (1, 2, 3, 4):
        mission = search(alpha, steps, Random(alpha))
        result = simulate(mission, Settings(protocol="exact"))
        budgets = [robot.budget for robot in mission.robots]
        sizes = [len(group.tasks) for group in mission.groups]
        print(
            f"{alpha}  {result.guarantee:.3f}  {result.ratio:.3f}  {budgets}, {sizes}", flush=True
        )


if __name__ == "__main__":
    main()
