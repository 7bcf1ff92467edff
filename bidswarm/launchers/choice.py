"""The launcher that a plan's settings ask for."""

from contextlib import AbstractContextManager, nullcontext

from bidswarm.launchers import local
from bidswarm.launchers.interface import Launch
from scenarios.plan import Plan
from scenarios.simulator import Simulator


def launch(plan: Plan) -> AbstractContextManager[Launch]:
    if plan.settings.simulate:
        return nullcontext(Launch(Simulator(plan), lambda awaited, waited_s: False))
    return local.launch(plan)
