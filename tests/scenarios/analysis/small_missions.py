"""Small missions, and the slow, plain ways of solving them that the real code is checked by."""

from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations, permutations

from agents.world import Robot, Task
from scenarios.model.mission import Group, Mission


def matrix_mission(values, budgets, sizes, objective="maximize"):
    ends = list(accumulate(sizes))
    groups = tuple(
        Group(
            tuple(Task(f"t{j}") for j in range(start, end)),
            tuple(tuple(v if v is None else float(v) for v in row[start:end]) for row in values),
        )
        for start, end in zip([0, *ends], ends, strict=False)
    )
    robots = tuple(Robot(f"r{i}", budget) for i, budget in enumerate(budgets))
    return Mission(robots, groups, objective)


def random_mission(random, draw_value, *, forbidden=0.0, objective="maximize"):
    budgets = [random.choice([0, 1, 1, 2, 3, None]) for _ in range(random.randint(1, 4))]
    sizes = [random.randint(1, 3) for _ in range(random.randint(1, 4))]
    values = [
        [None if random.random() < forbidden else draw_value() for _ in range(sum(sizes))]
        for _ in budgets
    ]
    return matrix_mission(values, budgets, sizes, objective)


def brute_force(mission):
    """The most tasks and the best total, in exact arithmetic, by trying every assignment."""
    sign = 1 if mission.objective == "maximize" else -1

    @cache
    def best(group, budgets):
        if group == len(mission.groups):
            return 0, Fraction(0)
        values, size = mission.groups[group].values, len(mission.groups[group].tasks)
        able = [i for i, budget in enumerate(budgets) if budget != 0]
        outcomes = []
        for takers in set(permutations(able + [None] * size, size)):
            won = [values[i][j] for j, i in enumerate(takers) if i is not None]
            if None not in won:
                left = tuple(b and b - (i in takers) for i, b in enumerate(budgets))
                count, total = best(group + 1, left)
                outcomes.append((count + len(won), total + sign * sum(map(Fraction, won))))
        return max(outcomes)

    count, total = best(0, tuple(robot.budget for robot in mission.robots))
    return count, sign * total


def fewest_robots_left(budgets, sizes):
    """Before each group, over every way of serving the earlier ones, up to the first shortage."""
    states, fewest = {tuple(budgets)}, []
    for size in sizes:
        able = {state: [i for i, budget in enumerate(state) if budget != 0] for state in states}
        fewest.append(min(map(len, able.values())))
        if fewest[-1] < size:
            break
        states = {
            tuple(b and b - (i in takers) for i, b in enumerate(state))
            for state in states
            for takers in combinations(able[state], size)
        }
    return fewest
