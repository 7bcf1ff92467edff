"""The figure that a day's result is set beside, for the tasks that the swarm served."""

from agents.routes.terms import Distance
from scenarios.analysis.hindsight.least_wait import least_wait
from scenarios.model.mission import Mission
from scenarios.model.results import Offline, Result


def in_hindsight(
    mission: Mission, result: Result, distance: Distance, seed: int, is_live: bool
) -> Offline | str | None:
    """Or why there is none; None if nothing was served."""
    assert mission.day
    if not result.assigned:
        return None
    if is_live:
        return "no offline figure: a live day's times are those that happened, not those planned"
    if mission.day.goal == "finish":
        return "no offline figure for --goal finish: the central solver adds routes up"
    if mission.day.goal == "wait":
        return Offline(min(result.total, least_wait(mission, result, distance)), result.assigned)
    # Imported here, as most runs need no solver.
    from scenarios.analysis.hindsight.central_plan import central_distance

    found = central_distance(mission, result, distance, seed)
    return found if isinstance(found, str) else Offline(min(result.total, found), result.assigned)
