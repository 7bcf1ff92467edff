"""The playback of a mission of groups in which the robots move to their tasks."""

from agents.world import distance
from bidswarm.figures.playback.model import Job, Leg, Mark, Playback, Traveller
from bidswarm.figures.playback.projection import Projection
from scenarios.storage.safe_cells import printable
from scenarios.trace.recording import Recording

# Within its group's unit of time: when a task is seen to be won, and when its robot gets there.
WON, REACHED = 0.2, 0.9


def groups_playback(recording: Recording) -> Playback:
    mission, result = recording.mission, recording.result
    listed = [task for group in recording.plan.mission.groups for task in group.tasks]
    project = Projection(mission.geometry, mission.robots, listed)
    numbers = {robot.id: at for at, robot in enumerate(mission.robots)}
    places = [robot.position or () for robot in mission.robots]
    robots = [Traveller(printable(r.id), project(r.position or ()), []) for r in mission.robots]
    for one in result.lost:
        robots[numbers[one.robot]].away.append((one.group, one.returned, printable(one.reason)))
    jobs: list[Job] = []
    for at, group in enumerate(mission.groups):
        outcome = result.groups[at] if at < len(result.groups) else None
        winners = {one.task: numbers[one.robot] for one in outcome.assignments} if outcome else {}
        for task in group.tasks:
            marks = [Mark(at, "open")]
            if (winner := winners.get(task.id)) is not None:
                marks += Mark(at + WON, "held", winner), Mark(at + REACHED, "done", winner)
                way = places[winner], task.position or places[winner]
                times = at + WON, at + REACHED, at + REACHED, at + REACHED
                length, places[winner] = distance(*way, mission.geometry), way[1]
                leg = Leg("visit", len(jobs), *times, length, list(map(project, way)))
                robots[winner].legs.append(leg)
            elif outcome:
                marks.append(Mark(at + WON, "missed"))
            place = project(task.position) if task.position else None
            jobs.append(Job(printable(task.id), place, None, marks))
    end, head = max(1, len(mission.groups)), len(result.groups)
    return Playback(0, end, head, robots, jobs, project.centre, recording.setting("radio"))


def moves(recording: Recording) -> bool:
    """Whether the run has a playback at all."""
    mission = recording.mission
    return bool(mission.day) or (mission.move and all(one.position for one in mission.robots))
