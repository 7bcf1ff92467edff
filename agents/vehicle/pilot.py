"""A vehicle and its present job, as a state machine: awards and time in; news out."""

from agents.effects import in_words
from agents.orders import MAX_TEXT, Award
from agents.vehicle.actions import Actions
from agents.vehicle.jobs import Failure, Job, job_for
from agents.vehicle.terms import Condition, News
from agents.vehicle.vehicle import Vehicle


class Pilot:
    def __init__(self, vehicle: Vehicle, actions: Actions) -> None:
        self._vehicle, self._actions = vehicle, actions
        self._job: tuple[int, Job] | None = None
        self._told = Condition()

    @property
    def has_job(self) -> bool:
        return self._job is not None

    def take(self, award: Award) -> None:
        """In place of any job before it, which the driver has given up."""
        self._job = award.serial, job_for(self._vehicle, award, self._actions)

    def step(self) -> News | None:
        """Call after each event, and often while there is a job."""
        done = self._carry_on()
        self._vehicle.keep_in_touch(self.has_job)
        told, self._told = self._told, self._condition()
        return News(self._told, done) if done or told != self._told else None

    def _carry_on(self) -> tuple[int, str | None] | None:
        if self._job is None:
            return None
        serial, job = self._job
        try:
            next(job)
        except (StopIteration, Failure) as end:
            self._job = None
            return serial, in_words(end, named=False) or None
        return None

    def _condition(self) -> Condition:
        vehicle, state = self._vehicle, self._vehicle.last_state
        fault = (vehicle.fault() or "")[:MAX_TEXT] or None
        if state is None:
            has_failed = vehicle.is_silent or vehicle.broker_fault
            return Condition("failed" if has_failed else "calling", fault)
        is_busy = self.has_job or vehicle.has_our_order
        reach, most = vehicle.gauge.read(state.battery_state)
        return Condition("made", fault, is_busy, vehicle.place, reach, most)
