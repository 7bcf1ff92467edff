"""Each robot values a task by its own speed and range, and the winner does the work."""

import math

import bidswarm

ROBOTS = [
    {"id": "hare", "x": 0, "y": 0, "speed": 5, "range": 40},
    {"id": "tortoise", "x": 10, "y": 0, "speed": 1, "range": 500},
]
TASKS = [
    {"id": "gate", "x": 20, "y": 0, "reward": 30},
    {"id": "far-field", "x": 90, "y": 0, "reward": 100},
]


def reward_less_travel(robot: bidswarm.Robot, task: bidswarm.Task) -> float | None:
    distance = math.dist(robot.position, task.position)
    if distance > robot.data["range"]:
        return None
    return task.data["reward"] - distance / robot.data["speed"]


def drive(robot: bidswarm.Robot, task: bidswarm.Task) -> None:
    print(f"{robot.id} drives to {task.id}")


mission = bidswarm.from_records(ROBOTS, TASKS, objective="maximize")
result = bidswarm.run(mission, bidswarm.Settings(payoff=reward_less_travel, execute=drive))
print(f"total {result.total:g}")
