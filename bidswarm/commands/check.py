"""Say whether a mission is feasible, and whether Theorem 1's guarantee covers it.

For a working day, say which tasks are impossible, and set the load against the supply.
It takes the options of `run`, refuses what `run` would refuse, and runs nothing.
"""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import msgspec

from bidswarm.flags import add_options, read_options
from bidswarm.terminal.reading import telling_how_files_are_read
from network.errors import InputError
from scenarios.analysis.assessment import Assessment, assess
from scenarios.day.outlook import Balance, Outlook, outlook_of
from scenarios.intake.doubts import warn_of_idle_forecast
from scenarios.intake.from_files import load_mission
from scenarios.intake.planning import make_plan, payoff_of
from scenarios.model.mission import Mission
from scenarios.options import Settings
from scenarios.storage.safe_cells import printable
from scenarios.wording.amounts import amount
from scenarios.wording.clock import Clock
from scenarios.wording.words import counted

PICTURE_FORMATS = (".png", ".svg", ".pdf")
IMPOSSIBLE_SHOWN = 20
VERDICTS = {True: "yes", False: "no", None: "–"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--figure", type=Path, metavar="FILE", help="draw the robots and tasks where they stand"
    )
    add_options(parser)


@telling_how_files_are_read()
def main(arguments: argparse.Namespace) -> int:
    inputs, settings, display = read_options(arguments)
    mission = load_mission(inputs, settings.seed, needs_positions=settings.payoff is None)
    if mission.streamed:
        raise InputError("a stream's tasks are not known in advance; give --tasks a file to check")
    plan = make_plan(mission, settings, inputs=inputs)
    warn_of_idle_forecast(plan)
    if arguments.figure:
        _draw(mission, arguments.figure)
    found = outlook_of(plan) if mission.day else assess(mission, settings, payoff_of(plan))
    if display.json:
        print(msgspec.json.format(msgspec.json.encode(found)).decode())
    else:
        lines = _describe_day(found) if isinstance(found, Outlook) else _describe(found, settings)
        print("\n".join(map(printable, lines)))
    return 0


def _draw(mission: Mission, path: Path) -> None:
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise InputError(f"--figure {path}: end the name in {', '.join(PICTURE_FORMATS)}")

    from bidswarm.figures.field import draw_field

    try:
        draw_field(mission).savefig(path, dpi=100)
    except OSError as error:
        raise InputError(f"--figure {path}: {error.strerror}") from None


def _describe(found: Assessment, settings: Settings) -> Iterator[str]:
    values = "payoffs to maximise" if found.objective == "maximize" else "costs to minimise"
    yield (
        f"{counted(found.robots, 'robot')}, {counted(found.tasks, 'task')} "
        f"in {counted(found.groups, 'group')}, {values}"
    )
    yield ""
    for question, finding in {
        "feasible": found.feasible,
        "step constraint, as printed": found.step_constraint,
        "safe group sizes": found.safe_sizes,
        "(5) non-negative payoffs": found.condition_5,
        "(6) metric payoffs": found.condition_6,
    }.items():
        yield f"{question:<28} {VERDICTS[finding.holds]:<4} {finding.detail}"
    yield ""
    if found.guarantee is None:
        yield f"Theorem 1 does not apply (α = {found.alpha}):"
        yield from (f"  {obstacle}" for obstacle in found.obstacles)
    else:
        yield (
            f"Theorem 1 applies (α = {found.alpha}): the total is at least "
            f"1/{round(1 / found.guarantee)} = {found.guarantee:.3g} of the offline optimum."
        )
        if settings.protocol == "auction":
            yield "It takes each group as solved exactly; the auction may miss by ε a task."


def _describe_day(found: Outlook) -> Iterator[str]:
    clock = Clock(found.origin)
    first, last = clock.at(found.first_release), clock.at(found.last_release)
    yield (
        f"{counted(found.robots, 'robot')}, {counted(found.tasks, 'task')}"
        + f" ({found.pickups:,} with a pickup)" * bool(found.pickups)
        + (f", released from {first} to {last}" if first != last else f", all known at {first}")
        + f"; the goal is {found.goal}"
    )
    yield ""
    yield f"budget    {_balance(found.budget, amount)}"
    yield f"capacity  {_balance(found.capacity, amount)}, for loads with no pickup"
    yield f"time      {_balance(found.time, clock.span)}, not counting travel between tasks"
    yield ""
    if not found.impossible:
        yield "Each task could be done by a robot that had nothing else to do."
        return
    yield f"{counted(len(found.impossible), 'task')} cannot be done, even by a robot that is free:"
    yield from (f"  {one.task}: {one.reason}" for one in found.impossible[:IMPOSSIBLE_SHOWN])
    if len(found.impossible) > IMPOSSIBLE_SHOWN:
        yield f"  and {len(found.impossible) - IMPOSSIBLE_SHOWN:,} more, which --json lists"


def _balance(one: Balance, worded: Callable[[float], str]) -> str:
    if one.supply is None:
        return f"{worded(one.needed)} needed, with no limit"
    share = f" ({one.needed / one.supply:.0%})" if one.supply else ""
    return f"{worded(one.needed)} needed of {worded(one.supply)}{share}"
