"""A day's times as people read them: by the clock where the files had one, else as numbers."""

from datetime import date, datetime, time, timedelta

from scenarios.wording.amounts import amount

DAY_S, SECONDS_COUNT_S = 86_400, 3600


class Clock:
    """`origin` is in ISO 8601: a date and time, or a bare time of day."""

    def __init__(self, origin: str | None) -> None:
        self.is_set = origin is not None
        self.day: date | None = None
        # From midnight to the origin, by the origin's own clock.
        self.offset_s = 0.0
        if origin is None:
            return
        try:
            dated = datetime.fromisoformat(origin)
            self.day, of_day = dated.date(), dated.time()
        except ValueError:
            of_day = time.fromisoformat(origin)
        whole_s = of_day.hour * 3600 + of_day.minute * 60 + of_day.second
        self.offset_s = whole_s + of_day.microsecond / 1e6

    def at(self, moment: float) -> str:
        """Such as `08:05`, `08:05:30`, or `01:15+1d` on the day after the origin's."""
        if not self._reads(moment):
            return amount(moment, 5)
        days, seconds = divmod(round(self.offset_s + moment), DAY_S)
        return _of_day(seconds).removesuffix(":00") + (f"{days:+}d" if days else "")

    def roughly(self, moment: float, day_length: float) -> str:
        """To the minute, unless the whole day is so short that seconds count."""
        if self._reads(moment) and day_length > SECONDS_COUNT_S:
            moment -= round(self.offset_s + moment) % 60
        return self.at(moment)

    def in_full(self, moment: float) -> str | float:
        """As a spreadsheet takes it. With no date, the hours go on past 24."""
        if not self._reads(moment):
            return moment
        seconds = round(self.offset_s + moment)
        if self.day is None:
            return _of_day(seconds) if seconds >= 0 else moment
        days, seconds = divmod(seconds, DAY_S)
        try:
            return f"{self.day + timedelta(days)} {_of_day(seconds)}"
        except OverflowError:
            return moment

    def span(self, length: float) -> str:
        if not self._reads(length):
            return amount(length, 5)
        if length < 59.5:
            return f"{amount(length, 3)} s"
        minutes, seconds = divmod(round(length), 60)
        if minutes < 60:
            return f"{minutes} min {seconds} s".removesuffix(" 0 s")
        hours, minutes = divmod(round(length / 60), 60)
        return f"{hours:,} h {minutes} min".removesuffix(" 0 min")

    def _reads(self, moment: float) -> bool:
        return self.is_set and abs(moment) < 1e15


def _of_day(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
