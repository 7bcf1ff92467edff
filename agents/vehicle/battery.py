"""From what a vehicle says of its battery to the distances that its robot may plan."""

from math import inf

from agents.vehicle.messages import Battery

# Vehicles stop before they are empty, so this share of a full battery is never planned.
RESERVE = 0.05


class Gauge:
    def __init__(self, stated_range: float | None) -> None:
        self._stated = self._whole = stated_range
        # As a share of a full battery. Planning on more would send the vehicle back for ever.
        self._charges_to = 1.0

    def note_charged(self, battery: Battery) -> None:
        self._charges_to = _share(battery)

    def read(self, battery: Battery) -> tuple[float | None, float | None]:
        """The reach now, and after a charge. None if neither vehicle nor file tells."""
        share = _share(battery)
        # Some send a reach of 0 to say that they do not know.
        if battery.reach and share and 0 < battery.reach / share < inf:
            self._whole = battery.reach / share
        if self._whole is None:
            return None, None
        self._charges_to = max(self._charges_to, share)
        most = inf if self._stated is None else self._stated
        now, charged = (max(0.0, part - RESERVE) for part in (share, self._charges_to))
        return min(most, now * self._whole), min(most, charged * self._whole)


def _share(battery: Battery) -> float:
    return min(1.0, max(0.0, battery.battery_charge / 100))
