"""The roll under `--radio`, where links follow the robots and being far away is no fault."""

from collections.abc import Collection, Mapping

from scenarios.driver.roll import Roll, Roster
from scenarios.model.plan import Plan


class RoamingRoll(Roll):
    """`neighbours` is what each robot was last told, which at first is that it has none."""

    def __init__(self, robots: int, timeout_s: float) -> None:
        super().__init__([()] * robots, timeout_s)

    def roster(self, held_out: Collection[int] = ()) -> Roster:
        """All the living. It has no links, as a loss may change where the robots are."""
        absent = self._absent(held_out)
        present = [number for number in range(len(self.members)) if number not in absent]
        incarnations = {number: self.members[number].incarnation for number in present}
        return Roster(dict.fromkeys(present, ()), incarnations, absent, self.cut_links(absent))

    def relink(self, links: Mapping[int, tuple[int, ...]]) -> list[int]:
        before = self.neighbours
        self.neighbours = [links.get(number, ()) for number in range(len(before))]
        return [number for number, told in enumerate(before) if told != self.neighbours[number]]


def roll_for(plan: Plan) -> Roll:
    if plan.rules.roams:
        return RoamingRoll(len(plan.neighbours), plan.rules.timeout_s)
    return Roll(plan.neighbours, plan.rules.timeout_s)
