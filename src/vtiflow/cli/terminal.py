"""What a run shows while it goes: its stage, the time left, and warnings as they arise."""

import json
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from rich.console import Console
from rich.live import Live
from rich.markup import escape

from vtiflow._pipeline import STAGES, Jobs, Stage
from vtiflow._runtime import entries

_SHARES = dict(zip(STAGES, (2, 35, 12, 3, 10, 24, 11, 3), strict=True))
"""Each stage's usual part of a run's time, in percent."""
_MOST_REASONS = 3
"""More would push the start of the verdict off a small terminal."""


def duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


def verdict_line(case: str, status: str, reasons: Sequence[str]) -> str:
    """A run's last line. ``case`` is empty unless there are several."""
    more = len(reasons) - _MOST_REASONS
    rest = [f"The report gives {more} more reason{'s' * (more > 1)}."] if more > 0 else []
    return " ".join([f"Verdict{f' on {case}' if case else ''}: {status}.", *reasons[:_MOST_REASONS], *rest])


def seconds_left(began: dict[Stage, float], now: float, until: Stage) -> float | None:
    """From the pace of the stages that are over, given when each began. None if too little is."""
    *over, current = began
    done = sum(_SHARES[stage] for stage in over)
    if done < 10:
        return None
    pace = (began[current] - began[over[0]]) / done
    later = {*STAGES[STAGES.index(current) + 1 : STAGES.index(until) + 1], "report"} - {current}
    of_current = max(pace * _SHARES[current] - (now - began[current]), 0.1 * (now - began[current]))
    return of_current + pace * sum(_SHARES[stage] for stage in later)


class Tally:
    """Says how many things are done, and how long the rest will take at the pace so far."""

    def __init__(self) -> None:
        self._first: tuple[float, int] | None = None
        self._last: tuple[float, int] | None = None
        self._tenths = 0

    def line(self, things: str, done: int, total: int, now: float) -> str:
        if self._first is None or self._last is None or done < self._last[1]:
            self._first = self._last = now, done
        elif done > self._last[1]:
            self._last = now, done
        seconds, count = self._last[0] - self._first[0], done - self._first[1]
        left = f", about {duration(seconds / count * (total - done))} left" if count and done < total else ""
        return f"{done} of {total} {things}{left}"

    def is_news(self, done: int, total: int) -> bool:
        """Whether another tenth is done. That is often enough for a log."""
        before, self._tenths = self._tenths, 10 * done // total
        return self._tenths > before


class _Progress:
    def __init__(self, jobs: Jobs, console: Console, until: Stage) -> None:
        self.jobs, self.console, self.until = jobs, console, until
        self.start = time.monotonic()
        self.began: dict[Stage, float] = {}
        self.shown: set[str] = set()
        self.seen = 0  # jobs that had started at the last refresh
        self.unread = 0  # the first job whose log may still grow
        self.tally = Tally()
        self.counts: dict[Path, dict[str, Any]] = {}  # the last progress entry in each log

    def refresh(self) -> str:
        """Print what is new, and return the status line."""
        now, started, running = time.monotonic(), list(self.jobs.started), list(self.jobs.running.values())
        # Plots and side branches run beside the chain, so they do not say where it has got to.
        chain = {
            job.part for job in [*running, *started[self.seen :]] if not job.log.name.startswith("plot_")
        }
        self.seen = len(started)
        stage = next((stage for stage in STAGES if stage in chain), None)
        if stage and all(STAGES.index(stage) > STAGES.index(other) for other in self.began):
            self.began[stage] = now
            self.console.print(f"[{STAGES.index(stage) + 1}/{len(STAGES)}] {stage}: {self._times(now)}")
        for job in started[self.unread :]:
            for text in entries(job.log, "warning"):
                if text not in self.shown:
                    self.shown.add(text)
                    self.console.print(f"      [yellow]warning:[/] {escape(text)}")
            for text in entries(job.log, "progress")[-1:]:
                self.counts[job.log] = json.loads(text)
        self.unread = min((started.index(job) for job in running if job in started), default=len(started))
        rules = ", ".join(sorted({job.rule for job in running})) or "planning"
        return f"{rules} ({self._counted(now) or self._times(now)})"

    def _counted(self, now: float) -> str:
        """The progress of the jobs that count their work, until that is all done."""
        if not (counts := list(self.counts.values())):
            return ""
        things, total = counts[-1]["things"], counts[-1]["total"]
        counts = [each for each in counts if each["things"] == things]
        done = min(min(each["earlier"] for each in counts) + sum(each["done"] for each in counts), total)
        line = self.tally.line(things, done, total, now)
        if self.tally.is_news(done, total):
            self.console.print(f"      {line}")
        return line if any(job.log in self.counts for job in list(self.jobs.running.values())) else ""

    def _times(self, now: float) -> str:
        left = seconds_left(self.began, now, self.until) if self.began else None
        return f"{duration(now - self.start)} so far" + (f", about {duration(left)} left" if left else "")


@contextmanager
def progress(jobs: Jobs, stream: TextIO, until: Stage) -> Iterator[None]:
    """Follow ``jobs`` while the block runs. The live status line shows only on a terminal."""
    console = Console(file=stream, highlight=False, soft_wrap=True)
    state, over = _Progress(jobs, console, until), threading.Event()
    status = Live(console=console, transient=True, redirect_stdout=False, redirect_stderr=False)

    def follow() -> None:
        while not over.wait(0.25):
            status.update(f"      [dim]{state.refresh()}")

    follower = threading.Thread(target=follow, daemon=True)
    with status:
        follower.start()
        try:
            yield
        finally:
            over.set()
            follower.join()
            state.refresh()
