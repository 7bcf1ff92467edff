"""Each event of the trace as a phrase."""

from typing import assert_never

from scenarios.trace import events
from scenarios.wording.amounts import amount
from scenarios.wording.clock import Clock
from scenarios.wording.words import counted, listed

MOST_LISTED = 8
OCCASIONS = {"place": "to be taken", "room": "to make room for", "trade": "to be traded"}
PLAIN_NUMBERS = Clock(None)


def phrase(event: events.AnyEvent, clock: Clock = PLAIN_NUMBERS) -> str:
    match event:
        case events.Message():
            marks = (", re-sent" if event.resent else "") + (", lost" if event.lost else "")
            return f"{event.sender} sends {event.bytes:,} bytes to {event.receiver}{marks}"
        case events.View():
            news = [
                f"{task} with {by or 'nobody'}{_at(price)}" for task, by, price in event.changes
            ]
            phase = f" in phase {event.phase}" if event.phase else ""
            return f"{event.robot} sees {_joined([*news, f'{event.settled:,} settled'])}{phase}"
        case events.Bid():
            verb = "claims" if event.price is None else f"bids {amount(event.price)} on"
            return f"{event.robot} {verb} {event.task}"
        case events.Outbid():
            return f"{event.robot} learns that it lost {event.task} to {event.by}{_at(event.price)}"
        case events.Pass():
            return f"{event.robot} takes no task in this phase"
        case events.Agreed():
            return f"{event.robot} knows that its view is final"
        case events.Values():
            values = ["forbidden" if value is None else amount(value) for value in event.values]
            budget = "no limit" if event.budget is None else event.budget
            return f"{event.robot} values the tasks at {_joined(values)} (budget: {budget})"
        case events.Announce():
            absent = f"; absent: {listed(event.absent)}" if event.absent else ""
            cut = f"; cut: {listed(map('-'.join, event.cut))}" if event.cut else ""
            among = f"; among {listed(event.roster)}" if event.roster else ""
            if event.occasion is None:
                return f"announced: {listed(event.tasks)}{among}{absent}{cut}"
            lots = listed("+".join(lot) for lot in event.lots)
            when = clock.at(event.time or 0.0)
            return f"announced at {when}, {OCCASIONS[event.occasion]}: {lots}{among}"
        case events.Commit():
            won = [f"{one.task} to {one.robot} ({amount(one.value)})" for one in event.assignments]
            left_over = [f"{one.task} to nobody" for one in event.unassigned]
            return f"committed: {_joined(won + left_over) or 'nothing'}"
        case events.Lost():
            return f"{event.robot} is lost: {event.reason}"
        case events.Back():
            return f"{event.robot} is back"
        case events.Rejected():
            who = "the driver" if event.robot is None else event.robot
            return f"{who} rejected {counted(event.count, 'bad message')}: {event.reason}"
        case events.Withheld():
            kept = "values, bids and views" if event.level == "off" else "messages"
            return f"{event.robot} keeps its {kept} out of the trace"
        case events.Dropped():
            return f"the trace lacks {counted(event.count, 'event')} of {event.robot}"
        case events.Start():
            return f"a driver starts, with --trace {event.level}"
        case events.End():
            return "the mission has ended"
        case _:
            assert_never(event)


def _at(price: float | None) -> str:
    return "" if price is None else f" at {amount(price)}"


def _joined(items: list[str]) -> str:
    if len(items) <= MOST_LISTED + 1:
        return ", ".join(items)
    return ", ".join(
        [*items[:MOST_LISTED], f"... {len(items) - MOST_LISTED - 1:,} more", items[-1]]
    )
