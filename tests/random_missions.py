"""Seeded missions and graphs of the kinds that trouble auctions."""

import networkx as nx

from agents.world import Robot, Task
from scenarios.model.mission import Group, Mission

VALUE_KINDS = {
    "ties": lambda chance: float(chance.randint(0, 2)),
    "whole": lambda chance: float(chance.randint(0, 100)),
    "negative": lambda chance: float(chance.randint(-50, 50)),
    "real": lambda chance: chance.uniform(-5, 10),
    "close": lambda chance: 1000 + chance.random(),
}


def random_mission(chance, most_robots=9, most_tasks=7, most_groups=3, kinds=tuple(VALUE_KINDS)):
    robots = tuple(
        Robot(f"r{number}", chance.choice([None, 0, 1, 2, 2, 3, 3]))
        for number in range(chance.randint(1, most_robots))
    )
    draw, forbidden = VALUE_KINDS[chance.choice(kinds)], chance.choice([0, 0, 0.2, 0.6])
    groups = []
    for group in range(chance.randint(1, most_groups)):
        tasks = tuple(Task(f"t{group}.{index}") for index in range(chance.randint(0, most_tasks)))
        rows = [
            [None if chance.random() < forbidden else draw(chance) for _ in tasks] for _ in robots
        ]
        groups.append(Group(tasks, tuple(map(tuple, rows))))
    return Mission(robots, tuple(groups), chance.choice(["maximize", "minimize"]))


def random_graph(chance, robots):
    """Connected: a line, a star or a random tree, with any number of further links."""
    graph = nx.empty_graph(robots)
    parent = chance.choice([lambda node: node - 1, lambda node: 0, chance.randrange])
    graph.add_edges_from((node, parent(node)) for node in range(1, robots))
    for _ in range(chance.choice([0, 1, robots, robots**2]) if robots > 1 else 0):
        graph.add_edge(*chance.sample(range(robots), 2))
    return graph


def neighbours_of(graph):
    return tuple(tuple(sorted(graph[node])) for node in sorted(graph))
