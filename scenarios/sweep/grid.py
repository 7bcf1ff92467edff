"""What a sweep runs: every combination of the listed values, with each seed."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, DecimalException
from typing import Any

from agents.protocols import PRICELESS_PROTOCOLS
from network.errors import InputError
from scenarios.intake.day_tables import is_day
from scenarios.options import Inputs, Settings
from scenarios.options.catalogue import OPTIONS
from scenarios.options.declaration import Unchosen

# The options that may be given a list, besides a scenario's parameters.
SWEPT_OPTIONS = (
    "budget",
    "group_size",
    "topology",
    "radio",
    "timing",
    "loss",
    "epsilon",
    "goal",
    "speed",
    "trades",
    "policy",
    "protocol",
)
MAX_POINTS = 10_000
MAX_SAMPLES = 1_000_000

# A value for each axis, as the user wrote it. Empty where the axis does not apply.
Point = tuple[str, ...]
Sample = tuple[Point, int]


@dataclass(frozen=True)
class Axis:
    name: str
    values: tuple[str, ...]
    # Of a built-in scenario, as opposed to an option.
    is_parameter: bool = False


@dataclass(frozen=True)
class Grid:
    """`inputs` and `settings` say all that the axes do not."""

    inputs: Inputs
    settings: Settings
    axes: tuple[Axis, ...]
    seeds: range

    def __post_init__(self) -> None:
        for name in {name for name in self.names if self.names.count(name) > 1}:
            raise InputError(f"--set {name} and --{name} say the same thing; give one")
        points = math.prod(len(axis.values) for axis in self.axes)
        samples = points * (self.seeds.stop - self.seeds.start)
        if points > MAX_POINTS or samples > MAX_SAMPLES:
            raise InputError(
                f"the sweep has {points:,} combinations and {samples:,} samples; "
                f"the limits are {MAX_POINTS:,} and {MAX_SAMPLES:,}"
            )

    @property
    def names(self) -> list[str]:
        return [axis.name for axis in self.axes]

    def points(self) -> list[Point]:
        combinations = itertools.product(*(axis.values for axis in self.axes))
        protocols = self.axes[self.names.index("protocol")].values
        # An ε that no protocol can take is left in, to be refused as `run` refuses it.
        if set(protocols) <= set(PRICELESS_PROTOCOLS):
            return list(combinations)
        return list(dict.fromkeys(map(self._without_idle_epsilon, combinations)))

    def samples(self) -> Iterator[Sample]:
        return itertools.product(self.points(), self.seeds)

    def options(self, sample: Sample) -> tuple[Inputs, Settings]:
        point, seed = sample
        parameters: dict[str, str] = {}
        changes: dict[type, dict[str, Any]] = {
            Inputs: {"set": parameters},
            Settings: {"seed": seed},
        }
        for axis, text in zip(self.axes, point, strict=True):
            if axis.is_parameter:
                parameters[axis.name] = text
            else:
                option = OPTIONS[axis.name]
                changes[option.owner][axis.name] = option.kind(text) if text else None
        return (
            dataclasses.replace(self.inputs, **changes[Inputs]),
            dataclasses.replace(self.settings, **changes[Settings]),
        )

    def describe(self, point: Point) -> str:
        return " ".join(f"{n}={text}" for n, text in zip(self.names, point, strict=True) if text)

    def _without_idle_epsilon(self, point: Point) -> Point:
        values = dict(zip(self.names, point, strict=True))
        if "epsilon" in values and values["protocol"] in PRICELESS_PROTOCOLS:
            values["epsilon"] = ""
        return tuple(values.values())


def make_grid(
    inputs: Inputs, settings: Settings, lists: dict[str, Sequence[str]], samples: int
) -> Grid:
    """`lists` holds what was typed for each of `SWEPT_OPTIONS`, where anything was."""
    if samples < 1:
        raise InputError(f"--samples must be 1 or more, not {samples}")
    has_epsilon = "epsilon" in lists or settings.epsilon is not None
    if is_day(inputs) and isinstance(settings.protocol, Unchosen) and not has_epsilon:
        settings = dataclasses.replace(settings, protocol="exact")  # As `run` would choose.
    axes = [
        Axis(name, _read_list(f"--set {name}={text}", text, float), is_parameter=True)
        for name, text in inputs.set.items()
    ]
    for name in SWEPT_OPTIONS:
        option = OPTIONS[name]
        fixed = getattr(inputs if option.owner is Inputs else settings, name)
        if name in lists:
            text = ",".join(lists[name])
            axes.append(Axis(name, _read_list(f"{option.flag} {text}", text, option.kind)))
        elif name in ("policy", "protocol") or fixed != option.default:
            axes.append(Axis(name, (str(fixed),)))
    return Grid(inputs, settings, tuple(axes), range(settings.seed, settings.seed + samples))


def _read_list(source: str, text: str, kind: type) -> tuple[str, ...]:
    """Values with commas between them. Among numbers, FIRST:LAST:STEP stands for several."""
    values: dict[object, str] = {}
    for item in map(str.strip, text.split(",")):
        if not item:
            raise InputError(f"{source}: a value is missing")
        for word in _read_range(source, item) if kind is not str and ":" in item else [item]:
            try:
                value = kind(word)
            except ValueError:
                number = "a whole number" if kind is int else "a number"
                raise InputError(
                    f"{source}: {word!r} is not {number}; write a list as 1,2,5 or FIRST:LAST:STEP"
                ) from None
            if value in values:
                raise InputError(f"{source}: {word} is listed twice")
            values[value] = word
    return tuple(values.values())


def _read_range(source: str, item: str) -> list[str]:
    try:
        first, last, step = map(Decimal, item.split(":"))
        if not (first <= last and step > 0 and math.isfinite(first + last + step)):
            raise InputError(f"{source}: a range needs FIRST ≤ LAST and a STEP above 0")
        if (last - first) / step >= MAX_POINTS:
            raise InputError(f"{source}: the range has more than {MAX_POINTS:,} values")
    except InputError:
        raise
    except (DecimalException, ValueError):
        raise InputError(f"{source}: write a range as FIRST:LAST:STEP, as in 1:10:0.5") from None
    steps = int((last - first) / step)
    return [f"{(first + step * k).normalize():f}" for k in range(steps + 1)]
