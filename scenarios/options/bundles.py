"""The three objects in which options travel, each put together from groups."""

from dataclasses import dataclass

from scenarios.options.groups.algorithm import AlgorithmOptions
from scenarios.options.groups.day import DayOptions, RoutingOptions
from scenarios.options.groups.faults import FaultOptions
from scenarios.options.groups.live import LiveOptions
from scenarios.options.groups.machines import MachineOptions
from scenarios.options.groups.output import DisplayOptions, RecordOptions
from scenarios.options.groups.reading import ReadingOptions
from scenarios.options.groups.site import SiteOptions
from scenarios.options.groups.sources import SourceOptions

# A dataclass takes its fields from its last base first, so the groups are listed last to first.


@dataclass(frozen=True, kw_only=True)
class Inputs(ReadingOptions, SiteOptions, DayOptions, SourceOptions):
    """Where a mission comes from."""


@dataclass(frozen=True, kw_only=True)
class Settings(
    RecordOptions, MachineOptions, FaultOptions, LiveOptions, RoutingOptions, AlgorithmOptions
):
    """How a mission is played. Each field is the command's option of the same name."""


@dataclass(frozen=True, kw_only=True)
class Display(DisplayOptions):
    """What the command shows while a mission runs."""
