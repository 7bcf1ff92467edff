"""Who won a task, and why its rivals did not. No reason is given that the numbers do not show."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from scenarios.model.results import Assignment, Outcome
from scenarios.trace import events
from scenarios.trace.recording import Recording
from scenarios.wording.amounts import amount
from scenarios.wording.words import counted, listed

MOST_RIVALS = 3
# Prices are rounded to a millionth of ε, so "within ε" needs a little room.
ROUNDING = 1.001


@dataclass
class Evidence:
    """What the trace holds of a group's last attempt."""

    absent: list[str] = field(default_factory=list)
    values: dict[str, events.Values] = field(default_factory=dict)
    last_bids: dict[str, events.Bid] = field(default_factory=dict)
    last_outbid: dict[str, str] = field(default_factory=dict)
    withheld: list[str] = field(default_factory=list)
    phase: int = 0
    is_whole: bool = False

    def start_over(self, absent: list[str]) -> None:
        self.absent, self.withheld, self.phase = absent, [], 0
        self.values, self.last_bids, self.last_outbid = {}, {}, {}

    def price(self, won: Assignment) -> float | None:
        bid = self.last_bids.get(won.robot)
        return bid.price if bid and bid.task == won.task and self.is_whole else None


def verdicts(
    recording: Recording, group: int, tasks: Iterable[str], evidence: Evidence
) -> dict[str, list[str]]:
    if group >= len(recording.result.groups):
        why = "yet" if recording.state == "running" else "as the run was interrupted"
        return {task: [f"{task} is not committed {why}."] for task in tasks}
    hearing = Hearing(recording, recording.result.groups[group], evidence)
    return {task: list(hearing.findings(task)) for task in tasks}


class Hearing:
    def __init__(self, recording: Recording, outcome: Outcome, evidence: Evidence) -> None:
        mission, self._evidence = recording.mission, evidence
        self._protocol, self._policy = recording.setting("protocol"), recording.setting("policy")
        has_radio = recording.setting("radio") is not None
        self._barred = "forbidden to, or was not heard by," if has_radio else "forbidden to"
        self._sign = 1 if mission.objective == "maximize" else -1
        self._worth = "payoff" if self._sign > 0 else "cost"
        self._slack = (outcome.epsilon or 0.0) * ROUNDING
        self._columns = {one.id: at for at, one in enumerate(mission.groups[outcome.group].tasks)}
        self._rows = {
            robot.id: said.values
            for robot in mission.robots
            if (said := evidence.values.get(robot.id)) and len(said.values) == len(self._columns)
        }
        self._won = {one.robot: one for one in outcome.assignments}
        self._winners = {one.task: one for one in outcome.assignments}
        self._left_over = {one.task: one.reason for one in outcome.unassigned}

    def findings(self, task: str) -> Iterator[str]:
        if winner := self._winners.get(task):
            price = self._evidence.price(winner)
            paid = "" if price is None else f", with a bid of {amount(price)}"
            yield f"{winner.robot} won {task} ({self._worth} {amount(winner.value)}){paid}."
        else:
            yield f"{task} went to nobody: {self._left_over[task]}."
        if self._evidence.is_whole:
            yield from self._others(task, winner)
        else:
            yield "The trace does not cover all of this group, so it cannot say why."

    def _others(self, task: str, winner: Assignment | None) -> Iterator[str]:
        sign, evidence = self._sign, self._evidence
        values = {robot: row[self._columns[task]] for robot, row in self._rows.items()}
        allowed = {
            robot: value
            for robot, value in values.items()
            if value is not None and not (winner and robot == winner.robot)
        }
        ranked = sorted(allowed, key=lambda robot: -sign * allowed[robot])
        better = {r for r in ranked if not winner or sign * allowed[r] > sign * winner.value}
        able = [robot for robot in ranked if evidence.values[robot].budget != 0]
        rivals = [robot for robot in able if robot in better][:MOST_RIVALS] or able[:1]
        if (outbid := evidence.last_outbid.get(task)) in able and outbid not in rivals:
            rivals.append(str(outbid))
        for robot in rivals:
            role = "Runner-up " if winner and robot == rivals[0] else ""
            reason = self._reason(robot, allowed[robot], winner)
            yield f"{role}{robot} ({self._worth} {amount(allowed[robot])}) {reason}."
        if spent := [robot for robot in ranked if evidence.values[robot].budget == 0]:
            keen = [f"{r} ({amount(allowed[r], 4)})" for r in spent if winner and r in better]
            more = f"; with a better {self._worth} than the winner: {listed(keen, 4)}"
            who = listed(spent) if len(spent) <= 4 else counted(len(spent), "robot")
            yield f"No budget left: {who}{more if keen else ''}."
        if forbidden := [robot for robot, value in values.items() if value is None]:
            yield f"It is {self._barred} {listed(forbidden)}."
        if evidence.phase and self._protocol == "auction":
            yield f"Prices were scaled here: only their differences compare with {self._worth}s."
        if evidence.withheld:
            yield f"Not compared, as they withheld values: {listed(sorted(evidence.withheld))}."
        if evidence.absent:
            yield f"Absent from this group: {listed(evidence.absent)}."

    def _reason(self, robot: str, value: float, winner: Assignment | None) -> str:
        if other := self._won.get(robot):
            return f"took {other.task} instead{self._preference(value, other, winner)}"
        if winner is None:
            return "did not take it"
        price, lead = self._evidence.price(winner), self._sign * (winner.value - value)
        budgets = self._evidence.values
        if self._policy == "highest-budget" and winner.robot in budgets:
            mine, theirs = budgets[robot].budget, budgets[winner.robot].budget
            if mine is not None and (theirs is None or mine < theirs):
                return (
                    f"had less budget left ({mine}), and this policy serves the most budget first"
                )
        is_plain = self._protocol == "auction" and not self._evidence.phase
        if is_plain and price is not None and price > value:
            return f"passed: the price, {amount(price)}, rose above what the task is worth to it"
        if lead > 0:
            return f"won nothing: the winner's {self._worth} is better by {amount(lead, 4)}"
        if lead == 0:
            return "won nothing: it tied with the winner, and the tie went against it"
        if self._policy == "forecast":
            return "won nothing: its forecast puts a higher value on keeping its budget"
        if -lead <= self._slack:
            return f"won nothing: its lead is within the least raise, {amount(self._slack, 3)}"
        return "won nothing, by what its policy made of that value"

    def _preference(self, value: float, other: Assignment, winner: Assignment | None) -> str:
        here = self._evidence.price(winner) if winner else 0.0
        there, sign = self._evidence.price(other), self._sign
        if self._protocol == "auction" and here is not None and there is not None:
            gain = (sign * other.value - there) - (sign * value - here)
            if gain >= -self._slack:
                how, margin = "more", ""
                if gain <= 0:
                    how, margin = "about as much", f" (the least raise is {amount(self._slack, 3)})"
                return (
                    f", which was worth {how} to it at the final prices{margin}: "
                    f"{self._net(other.value, there)} against {self._net(value, here)}"
                )
        compared = f"{self._worth} {amount(other.value)}"
        if sign * other.value > sign * value:
            return f", which was worth more to it ({compared})"
        if self._protocol == "exact":
            return f" ({compared}): the best assignment of the whole group has it there"
        return f" ({compared})"

    def _net(self, value: float, price: float) -> str:
        operator, net = ("-", value - price) if self._sign > 0 else ("+", value + price)
        return f"{amount(value)} {operator} {amount(price)} = {amount(net)}"
