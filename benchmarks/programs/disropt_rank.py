"""One agent of DISROPT's distributed simplex on an assignment problem. It runs under `mpiexec`.

DISROPT is GPL: this script runs in an environment of its own and uses its public interface alone.
"""

import json
import sys
import time

import dill
import numpy as np
from disropt.agents import Agent
from disropt.algorithms import DistributedSimplex
from disropt.communicators import MPICommunicator
from disropt.functions import Variable
from disropt.problems import LinearProblem
from mpi4py import MPI


class Counting(MPICommunicator):
    def __init__(self) -> None:
        super().__init__()
        self.sent: list[tuple[object, int]] = []

    def neighbors_exchange(self, send_obj, in_neighbors, out_neighbors, *rest, **named):
        self.sent.append((send_obj, len(out_neighbors)))
        return super().neighbors_exchange(send_obj, in_neighbors, out_neighbors, *rest, **named)


def main(costs: list[list[float]], neighbours: list[list[int]], diameter: int) -> None:
    world, size = MPI.COMM_WORLD, len(costs)
    me, links = world.rank, Counting()
    # This robot's columns of the program: it takes one task, and each task is taken once. The
    # last task's row follows from the others, and the simplex needs full rank.
    takes_one = np.zeros((size, size))
    takes_one[me] = 1
    columns = np.vstack([takes_one, np.eye(size)[:-1]])
    shares = Variable(size)
    agent = Agent(neighbours[me], neighbours[me], links)
    taken_once = columns.T @ shares == np.ones((2 * size - 1, 1))
    agent.set_problem(LinearProblem(np.array(costs[me])[:, None] @ shares, taken_once))
    simplex = DistributedSimplex(agent, stop_iterations=2 * diameter + 1)
    world.Barrier()
    started_s = time.process_time()
    simplex.run(iterations=10_000)
    solving_s = time.process_time() - started_s
    sent_bytes = sum(len(dill.dumps(message)) * copies for message, copies in links.sent)
    parts = world.gather((solving_s, sent_bytes, len(links.sent)))
    if parts:
        seconds, sizes, rounds = zip(*parts, strict=True)
        total = float(np.squeeze(simplex.get_result()[3]))
        report = {"solving_s": sum(seconds), "bytes": sum(sizes), "consensus_rounds": max(rounds)}
        print(json.dumps({**report, "total": total}))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
