"""What a built-in scenario is, and how `--set` reaches its parameters."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from network.errors import InputError
from scenarios.model.mission import Group, Mission
from scenarios.model.results import Outcome

Adversary = Callable[[Mission, Sequence[Outcome]], Group | None]


@dataclass(frozen=True)
class Parameter:
    """A number between `least` and `most`. With no default it is passed on only when set."""

    name: str
    default: float | None
    least: float
    most: float
    whole: bool = True

    def read(self, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not self.least <= value <= self.most or (self.whole and not value.is_integer()):
            kind = "a whole number" if self.whole else "a number"
            raise InputError(
                f"--set {self.name}={text}: {self.name} must be {kind} "
                f"from {self.least:g} to {self.most:g}"
            )
        return int(value) if self.whole else value


@dataclass(frozen=True)
class Scenario:
    """`build` takes the seed, and then each parameter by name."""

    name: str
    subject: str
    parameters: tuple[Parameter, ...]
    build: Callable[..., Mission]
    adversary: Adversary | None = None
    # It implies --routes.
    is_day: bool = False

    @property
    def summary(self) -> str:
        shown = (
            p.name if p.default is None else f"{p.name}={p.default:g}" for p in self.parameters
        )
        return f"{self.subject} ({', '.join(shown)})"

    def read(self, texts: Mapping[str, str]) -> dict[str, float]:
        known = {parameter.name: parameter for parameter in self.parameters}
        values = {p.name: p.default for p in self.parameters if p.default is not None}
        for name, text in texts.items():
            if name not in known:
                raise InputError(
                    f"--set {name}: scenario {self.name} has no such parameter; "
                    f"it has {', '.join(known)}"
                )
            values[name] = known[name].read(text)
        return values
