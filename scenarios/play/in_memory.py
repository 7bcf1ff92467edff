"""A whole mission on the simulator, in memory: what sweeps and searches run thousands of."""

import dataclasses
import time

from scenarios.driver.records import AnyRecord
from scenarios.intake.footprint import check_memory
from scenarios.intake.planning import make_plan
from scenarios.model.mission import Mission
from scenarios.model.results import Result
from scenarios.options import Inputs, Settings
from scenarios.play.driver_loop import Run
from scenarios.play.scoring import score
from scenarios.play.simulator import Simulator


def simulate(mission: Mission, settings: Settings, inputs: Inputs | None = None) -> Result:
    unwatched = dataclasses.replace(settings, simulate=True, trace="off", pace=0.0, slow=0.0)
    plan = make_plan(mission, unwatched, inputs=inputs)
    check_memory(plan)
    ledger: list[AnyRecord] = []
    run = Run(plan, Simulator(plan), ledger.append)
    run.start(lambda awaited, waited_s: False, time.monotonic())
    run.play()
    run.finish()
    return score(plan, ledger, run.robots())
