"""Why one robot got a lot and no other did. No reason is given that the numbers do not show."""

from collections.abc import Iterator

from scenarios.model.results import Outcome
from scenarios.trace.day.sittings import Sitting
from scenarios.wording.amounts import amount
from scenarios.wording.words import counted, listed

MOST_RIVALS, MOST_NAMED = 3, 4


def why_won(sitting: Sitting, outcome: Outcome, task: str, winner: str) -> Iterator[str]:
    lot = sitting.lot_of(task)
    assert lot is not None
    costs = sitting.costs_of(lot)
    fitting = {robot: cost for robot, cost in costs.items() if cost is not None}
    if (own := fitting.pop(winner, None)) is None:
        yield f"The trace lacks the values of {winner}, so it cannot say why."
        return
    if sitting.announce.occasion == "room":
        yield "It fitted no route as it was, so the robots were asked to make room."
        return
    ranked = sorted(fitting, key=lambda robot: (fitting[robot], robot))
    cheaper = [robot for robot in ranked if fitting[robot] < own]
    if len(costs) == 1:
        yield "No other robot was asked."
    elif ranked and not cheaper:
        tie = " It won a tie." if fitting[ranked[0]] == own else ""
        yield (
            f"That is the least of the {counted(len(costs), 'robot')} asked; "
            f"next was {ranked[0]} ({amount(fitting[ranked[0]], 4)}).{tie}"
        )
    took = {one.robot: one.task for one in reversed(outcome.assignments)}
    for robot in cheaper[:MOST_RIVALS]:
        cost = amount(fitting[robot], 4)
        yield f"It would have cost {robot} {cost}, but {_instead(robot, took, sitting)}."
    if rest := cheaper[MOST_RIVALS:]:
        yield f"It would also have cost less for {listed(rest, MOST_NAMED)}."
    if unfit := sorted(robot for robot, cost in costs.items() if cost is None):
        yield f"It did not fit the route of {listed(unfit, MOST_NAMED)}."


def _instead(robot: str, took: dict[str, str], sitting: Sitting) -> str:
    if robot in took:
        return f"{robot} took {took[robot]} instead, and wins one lot of a group at most"
    if sitting.announce.occasion == "trade":
        return "a trade must place every lot, and this is how the robots' bids fitted together"
    return f"{robot} won nothing, by what its policy or the protocol made of that"
