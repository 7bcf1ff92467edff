"""Published files as they stand, through the real command."""

import csv
import json
import math
import re
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def place(row):
    return float(row["x"]), float(row["y"])


def network(result):
    return nx.Graph({robot["id"]: robot["neighbours"] for robot in result["robots"]})


# The auction sends millions of messages here, which the simulator does at less cost.
@pytest.mark.timeout(900)
@pytest.mark.parametrize("protocol", ["auction --simulate --trace off", "exact"])
def test_a_day_of_real_orders_is_served_and_each_group_is_optimal(bidswarm, public_data, protocol):
    files = public_data / "tables" / "couriers.txt", public_data / "tables" / "orders.txt"
    options = f"--budget 5 --group-by placement_time --window 15 --protocol {protocol} --json"
    done = bidswarm(
        "run", "--robots", files[0], "--tasks", files[1], *options.split(), timeout_s=880
    )
    result = json.loads(done.stdout)
    assert result["assigned"] == 505

    couriers = {row["courier"]: place(row) for row in rows(files[0])}
    quarters = {}
    for row in rows(files[1]):
        quarters.setdefault(int(row["placement_time"]) // 15, {})[row["order"]] = place(row)
    spent = Counter()
    for (_, orders), group in zip(sorted(quarters.items()), result["groups"], strict=True):
        winners = {one["task"]: one["robot"] for one in group["assignments"]}
        assert winners.keys() == orders.keys()
        assert len(set(winners.values())) == len(orders)
        free = [at for courier, at in couriers.items() if spent[courier] < 5]
        costs = np.array([[math.dist(at, order) for order in orders.values()] for at in free])
        cost = sum(math.dist(couriers[winners[order]], at) for order, at in orders.items())
        assert cost == pytest.approx(costs[linear_sum_assignment(costs)].sum(), rel=1e-5)
        spent.update(winners.values())
    assert max(spent.values()) <= 5


def test_the_labs_sensors_connect_at_the_radius_that_a_refusal_names(
    bidswarm, public_data, tmp_path
):
    motes = public_data / "tables" / "mote_locs.txt"
    (tmp_path / "tasks.csv").write_text("id,x,y\ndoor,21.5,23.5\n")
    words = ["run", "--robots", motes, "--tasks", "tasks.csv", "--simulate", "--json", "--topology"]
    refusal = bidswarm(*words, "disk:5", status=2).stderr
    radius = float(re.search(r"connects them is disk:(\S+)", refusal)[1])
    bidswarm(*words, f"disk:{radius - 0.001}", status=2)

    result = json.loads(bidswarm(*words, f"disk:{radius}").stdout)
    assert result["groups"][0]["assignments"][0]["robot"] == "1"
    places = {str(int(mote)): at for mote, *at in np.loadtxt(motes)}
    expected = nx.random_geometric_graph(places, radius, pos=places)
    assert nx.utils.edges_equal(network(result).edges, expected.edges)


@pytest.mark.parametrize(
    ("name", "robots", "diameter"),
    [("Abilene.graphml", 11, 5), ("Geant2012.graphml", 40, 8), ("Cogentco.gml", 197, 28)],
)
def test_published_networks_work_as_topologies(
    bidswarm, public_data, tmp_path, name, robots, diameter
):
    (tmp_path / "one-task.csv").write_text("".join(f"{n}\n" for n in range(robots)))
    graph = public_data / "graphs" / name
    done = bidswarm("run", "--payoffs", "one-task.csv", "--topology", graph, "--simulate", "--json")
    result = json.loads(done.stdout)
    assert result["total"] == robots - 1
    assert nx.diameter(network(result)) == diameter


def test_a_published_network_in_two_parts_is_refused(bidswarm, public_data):
    graph = public_data / "graphs" / "Nsfcnet.graphml"
    done = bidswarm("run", "--set", "robots=10", "--topology", graph, status=2)
    assert re.search(r"Nsfcnet.graphml: the graph is in 2 parts: \[r0, .*\] \[r1\]", done.stderr)
