"""The geometry of a chart of stacked bars and lines over a row of dates, in SVG units."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

from arcload.model.words import number

WIDTH = 560
HEIGHT = 250
LEFT_MARGIN = 84
TOP_MARGIN = 18
BOTTOM_MARGIN = 46
RIGHT_MARGIN = 14
CHARACTER_WIDTH = 6.5
LABEL_GAP = 18
GRID_INTERVALS = 5
HEADROOM = 1.03
"""Keeps the highest value below the top grid line."""


class Series(NamedTuple):
    """A value for each label of a chart. None leaves a gap."""

    name: str
    values: Sequence[float | None]
    kind: Literal["bar", "step", "line", "dot"]
    colour: str
    """A class of the style sheet."""


class Box(NamedTuple):
    """One series' part of a stacked bar."""

    y: float
    height: float
    colour: str


class Slot(NamedTuple):
    """What is drawn above one label: a stacked bar, its tooltip, and a mark at its top."""

    x: float
    boxes: list[Box]
    tip: str
    mark: str
    top: float


@dataclass
class Chart:
    """A chart's data, and the coordinates at which the template draws it."""

    title: str
    unit: str
    """The caption of the vertical axis."""
    axis: str
    """The caption of the horizontal axis."""
    labels: Sequence[str]
    series: Sequence[Series]
    marks: dict[int, str] = field(default_factory=dict)
    """Short notes above some of the slots."""
    width: int = WIDTH
    height: int = HEIGHT
    left: ClassVar[int] = LEFT_MARGIN
    top: ClassVar[int] = TOP_MARGIN

    @property
    def for_phones(self) -> "Chart | None":
        """A narrower drawing, if this one would shrink too far on a phone."""
        return replace(self, width=WIDTH) if self.width > WIDTH else None

    @property
    def right(self) -> int:
        """The right edge of the plot."""
        return self.width - RIGHT_MARGIN

    @property
    def bottom(self) -> int:
        """The lower edge of the plot."""
        return self.height - BOTTOM_MARGIN

    @property
    def pitch(self) -> float:
        """The width of one slot."""
        return (self.right - self.left) / max(len(self.labels), 1)

    def y(self, value: float) -> float:
        """The vertical coordinate of a value."""
        low = self._grid_values[0]
        high = self._grid_values[-1]
        return round(self.bottom - (value - low) / (high - low) * (self.bottom - self.top), 1)

    def grid(self) -> list[tuple[float, str]]:
        """The coordinate and the label of each horizontal grid line."""
        return [(self.y(value), _abbreviated(value)) for value in self._grid_values]

    def ticks(self) -> list[tuple[float, str]]:
        """The coordinate and the text of as many labels as fit side by side."""
        longest = max(map(len, self.labels), default=1)
        stride = math.ceil((longest * CHARACTER_WIDTH + LABEL_GAP) / self.pitch)
        ticks = []
        for index in range(0, len(self.labels), stride):
            label = self.labels[index]
            x = round(self.left + (index + 0.5) * self.pitch, 1)
            half_width = len(label) * 3.3
            if x + half_width < self.width:
                ticks.append((x, label))
        return ticks

    def slots(self) -> Iterator[Slot]:
        """The slot of each label, from left to right."""
        return map(self._slot, range(len(self.labels)))

    def path(self, series: Series) -> str:
        """The SVG path of a line, of steps or of dots."""
        offset = 0 if series.kind == "step" else 0.5
        step_width = self.pitch if series.kind == "step" else 0
        commands = []
        command = "M"
        for index, value in enumerate(series.values):
            if value is None:
                command = "M"
                continue
            x = self.left + (index + offset) * self.pitch
            commands.append(f"{command}{x:.1f} {self.y(value)}h{step_width:.1f}")
            command = "M" if series.kind == "dot" else "L"
        return "".join(commands)

    def _slot(self, index: int) -> Slot:
        boxes = []
        tips = []
        values = []
        # Positive values stack upwards from zero, and negative ones downwards.
        stack_ends = {"up": 0.0, "down": 0.0}
        for series in self.series:
            value = series.values[index]
            if value is None:
                continue
            values.append(value)
            tips.append(f"{series.name[0].lower()}{series.name[1:]} {number(value)}")
            if series.kind == "bar" and value:
                direction = "up" if value > 0 else "down"
                boxes.append(self._box(stack_ends[direction], value, series.colour))
                stack_ends[direction] += value
        return Slot(
            x=round(self.left + index * self.pitch, 1),
            boxes=boxes,
            tip=f"{self.labels[index]}: {', '.join(tips)}",
            mark=self.marks.get(index, ""),
            top=self.y(max([stack_ends["up"], *values])),
        )

    def _box(self, base: float, value: float, colour: str) -> Box:
        start = self.y(base)
        end = self.y(base + value)
        return Box(min(start, end), round(abs(start - end), 1), colour)

    @cached_property
    def _grid_values(self) -> list[float]:
        """Round values, from below the lowest that is drawn to above the highest."""
        values = self._drawn_values()
        least_step = 1 if self.unit == "people" else 0.01
        step = _round_step(max((max(values) - min(values)) / GRID_INTERVALS, least_step))
        first = math.floor(min(values) / step)
        last = max(math.ceil(max(values) * HEADROOM / step), 1)
        return [multiple * step for multiple in range(first, last + 1)]

    def _drawn_values(self) -> list[float]:
        """Zero, both ends of each stacked bar, and each value of each series."""
        values = [0.0]
        bars = [series.values for series in self.series if series.kind == "bar"]
        for stack in zip(*bars, strict=True):
            parts = [value for value in stack if value]
            values.append(sum(part for part in parts if part > 0))
            values.append(sum(part for part in parts if part < 0))
        for series in self.series:
            values += [value for value in series.values if value is not None]
        return values


def _round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def _abbreviated(value: float) -> str:
    scales = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
    reached = [(size, suffix) for size, suffix in scales if abs(value) >= size]
    size, suffix = reached[0] if reached else (1, "")
    return f"{value / size:.4g}{suffix}".replace("-", "\u2212")
