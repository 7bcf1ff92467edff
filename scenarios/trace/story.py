"""A task's story: who bid what in which round, who was outbid, who won, and why no other did."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from itertools import groupby

from msgspec import Struct

from scenarios.trace import events
from scenarios.trace.phrases import phrase
from scenarios.trace.recording import Recording
from scenarios.trace.verdict import Evidence, verdicts
from scenarios.wording.amounts import amount
from scenarios.wording.words import counted

SURVEY_PHASE = 1
# A brief story has the start and the end of a long price war, and a few names a round.
OPENING_STEPS, CLOSING_STEPS, BRIEF_NAMES = 20, 40, 2

Move = events.Bid | events.Outbid


class Step(Struct, array_like=True):
    attempt: int
    round: int
    text: str


class Story(Struct):
    task: str
    steps: list[Step]
    verdict: list[str]


class Plot:
    """What happened to one task, a round at a time."""

    def __init__(self, brief: bool) -> None:
        self._most_names = BRIEF_NAMES if brief else None
        self._opening: list[Step | list[Move]] = []
        self._closing: deque[Step | list[Move]] = deque(maxlen=CLOSING_STEPS if brief else None)
        self._count = 0

    def add(self, happening: Step | list[Move]) -> None:
        (self._opening if self._count < OPENING_STEPS else self._closing).append(happening)
        self._count += 1

    def steps(self) -> list[Step]:
        kept = (*self._opening, *self._closing)
        steps = [one if isinstance(one, Step) else self._round(one) for one in kept]
        if skipped := self._count - len(steps):
            last = steps[OPENING_STEPS - 1]
            text = f"... and {counted(skipped, 'more step')}, which `bidswarm trace --task` tells."
            steps.insert(OPENING_STEPS, Step(last.attempt, last.round, text))
        return steps

    def _round(self, moves: list[Move]) -> Step:
        bids = [move for move in moves if isinstance(move, events.Bid)]
        bids.sort(key=lambda bid: (-(bid.price or 0), bid.robot))
        offers = [
            f"{bid.robot} claims it"
            if bid.price is None
            else f"{bid.robot} bids {amount(bid.price)}"
            for bid in bids
        ]
        losses = sorted(
            f"{move.robot} is {'displaced' if move.price is None else 'outbid'} by {move.by}"
            for move in moves
            if isinstance(move, events.Outbid)
        )
        text = " ".join(self._sentence(clauses) for clauses in (losses, offers) if clauses)
        return Step(moves[0].attempt, moves[0].round, text)

    def _sentence(self, clauses: list[str]) -> str:
        named = clauses[: self._most_names]
        rest = len(clauses) - len(named)
        return ", ".join(named) + (f" (and {rest:,} more)." if rest else ".")


def stories(
    recording: Recording, group: int, tasks: Collection[str], brief: bool = False
) -> list[Story]:
    """Of some tasks of one group, from one pass over its events."""
    plots = {task: Plot(brief) for task in tasks}
    evidence, is_auction = Evidence(), recording.setting("protocol") == "auction"
    in_order = recording.index.events_of(group)
    for place, in_round in groupby(in_order, lambda event: (event.attempt, event.round)):
        moves: defaultdict[str, list[Move]] = defaultdict(list)
        for text in _read_round(in_round, evidence, moves, is_auction):
            for plot in plots.values():
                plot.add(Step(*place, text))
        for task in moves.keys() & plots.keys():
            plots[task].add(moves[task])
    endings = verdicts(recording, group, tasks, evidence)
    return [Story(task, plot.steps(), endings[task]) for task, plot in plots.items()]


def _read_round(
    in_round: Iterable[events.AnyEvent],
    evidence: Evidence,
    moves: defaultdict[str, list[Move]],
    is_auction: bool,
) -> Iterator[str]:
    """Fills in `evidence` and `moves`, and yields what concerns every task."""
    for event in in_round:
        match event:
            case events.View():
                if event.phase > evidence.phase:
                    evidence.phase = event.phase
                    yield _new_phase(event.phase, is_auction)
            case events.Bid():
                evidence.last_bids[event.robot] = event
                moves[event.task].append(event)
            case events.Outbid():
                evidence.last_outbid[event.task] = event.robot
                moves[event.task].append(event)
            case events.Announce():
                evidence.start_over(event.absent)
                if event.attempt > 1:
                    yield "The group is auctioned anew, and all bids are void."
            case events.Values():
                evidence.values[event.robot] = event
            case events.Withheld(level="off"):
                evidence.withheld.append(event.robot)
            case events.Lost() | events.Dropped():
                yield f"{phrase(event)}."
            case events.Commit():
                evidence.is_whole = True


def _new_phase(phase: int, is_auction: bool) -> str:
    if not is_auction:
        return f"Phase {phase} begins."
    if phase == SURVEY_PHASE:
        return "The robots pool the range of their values, to choose the size of a raise."
    if phase == SURVEY_PHASE + 1:
        return f"Phase {phase}: bidding opens."
    return f"Phase {phase}: prices are lowered a little, and bidding opens again."
