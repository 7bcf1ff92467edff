"""A mission's result, from its ledger."""

import math
from collections.abc import Iterable

from msgspec.structs import replace

from agents.routes.terms import Distance
from scenarios.analysis.guarantee import guarantee
from scenarios.analysis.hindsight.comparison import in_hindsight
from scenarios.analysis.offline import offline_optimum, ratio
from scenarios.day.book import DayBook
from scenarios.day.logbook import Logbook
from scenarios.driver import records
from scenarios.driver.records import AnyRecord, History
from scenarios.intake.planning import distance_of, payoff_of
from scenarios.model.mission import Mission
from scenarios.model.plan import Plan
from scenarios.model.results import (
    Absence,
    Offline,
    Outcome,
    Result,
    RobotProcess,
    Seconds,
    Unfinished,
)


def score(plan: Plan, ledger: Iterable[AnyRecord], robots: tuple[RobotProcess, ...]) -> Result:
    """The result, set beside the offline optimum and Theorem 1's guarantee."""
    settings, payoff, distance = plan.settings, payoff_of(plan), distance_of(plan)
    mission, result = add_up(plan.mission, ledger, robots, distance)
    offline: Offline | str | None = None
    if settings.offline and plan.rules.routes:
        offline = in_hindsight(mission, result, distance, settings.seed, plan.rules.routes.is_live)
    elif settings.offline:
        offline = offline_optimum(mission, payoff)
    notes: tuple[str, ...] = (offline,) if isinstance(offline, str) else ()
    if mission.day and (late := plan.script.first_from(len(result.groups))) is not None:
        notes += (f"a fault was scripted for group {late}, but the day had {len(result.groups)}",)
    best = offline if isinstance(offline, Offline) else None
    return replace(
        result,
        offline=best,
        ratio=ratio(result.objective, result.total, result.assigned, best),
        guarantee=None if result.lost or mission.day else guarantee(mission, settings, payoff),
        notes=notes,
    )


def add_up(
    mission: Mission,
    ledger: Iterable[AnyRecord],
    robots: tuple[RobotProcess, ...],
    distance: Distance | None = None,
) -> tuple[Mission, Result]:
    """The mission with every group that was revealed, and the result so far, with no comparison."""
    logbook, groups = Logbook(mission) if mission.day else None, list(mission.groups)
    history = DayBook(mission, logbook) if logbook else History(mission)
    outcomes: list[Outcome] = []
    absences: list[Absence] = []
    failed: list[Unfinished] = []
    away: dict[str, int] = {}
    # A resumed mission has a stretch for each driver.
    startup_s, stretches_s, simulated_s, rejected = 0.0, [], None, 0
    for record in ledger:
        history.apply(record)
        match record:
            case records.Start():
                startup_s += record.startup_s
                stretches_s.append(0.0)
            case records.End():
                stretches_s[-1], simulated_s = record.elapsed_s, record.simulated_s
            case records.Reveal():
                groups.append(record.content)
            case records.Commit():
                outcomes.append(record.outcome())
                stretches_s[-1] = record.elapsed_s
            case records.Lost():
                away[record.robot] = len(absences)
                absences.append(Absence(record.robot, record.group, record.reason))
            case records.Back():
                index = away.pop(record.robot)
                absences[index] = replace(absences[index], returned=record.group)
            case records.Done(error=str(error)):
                failed.append(Unfinished(record.task, record.robot, error))
            case records.Traffic():
                rejected += record.rejected
                if record.group < len(outcomes):
                    outcomes[record.group] = _with_late(outcomes[record.group], record)
    values = [one.value for outcome in outcomes for one in outcome.assignments]
    result = Result(
        format=mission.format,
        objective=mission.objective,
        total=math.fsum(values),
        assigned=len(values),
        offline=None,
        ratio=None,
        guarantee=None,
        consensus_rounds=sum(outcome.consensus_rounds for outcome in outcomes),
        messages=sum(outcome.messages for outcome in outcomes),
        bytes=sum(outcome.bytes for outcome in outcomes),
        seconds=Seconds(round(startup_s, 4), round(sum(stretches_s), 4), simulated_s),
        robots=robots,
        groups=tuple(outcomes),
        lost=tuple(absences),
        unconfirmed=tuple(
            Unfinished(task, robot, "never reported done")
            for (_, robot), task in history.unconfirmed.items()
        ),
        failed=tuple(failed),
        rejected_messages=rejected,
    )
    if logbook and isinstance(history, DayBook):
        if history.ended:
            logbook.close(history.courses)
        day = replace(history.day, tasks=tuple(logbook.tasks.values()))
        return replace(mission, day=day), logbook.result(result, distance)
    return replace(mission, groups=tuple(groups)), result


def _with_late(outcome: Outcome, late: records.Traffic) -> Outcome:
    return replace(
        outcome, messages=outcome.messages + late.messages, bytes=outcome.bytes + late.bytes
    )
