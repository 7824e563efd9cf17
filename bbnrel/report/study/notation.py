"""How a worksheet's objective is written: in percent, in ppm, in money, or with today = 100."""

from __future__ import annotations

from typing import NamedTuple

from bbnrel.decision.arrays import TIE, Floats
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.process.model import Process
from bbnrel.report.document import Column, Kind
from bbnrel.report.formats import chance_kind, contrasted, share, show


class Notation(NamedTuple):
    """A figure is shown times `factor`, with `unit` after it. `today` is the present figure."""

    subject: str
    kind: Kind
    today: float
    factor: float = 1.0
    unit: str = ""

    @classmethod
    def of(cls, process: Process) -> Notation:
        return cls.of_figure(process.figure, process.loss_measure, relative=process.relative)

    @classmethod
    def of_figure(cls, today: float, measure: LossMeasure | None, *, relative: bool) -> Notation:
        if measure is None:
            return cls("Process failure", chance_kind(relative), today)
        if measure.in_money:
            return cls("Expected loss", "loss", today, unit=measure.unit)
        return cls("Expected loss", "loss", today, 100 / (today or 100))

    @property
    def is_loss(self) -> bool:
        return self.kind == "loss"

    @property
    def is_index(self) -> bool:
        return self.is_loss and not self.unit

    @property
    def header(self) -> str:
        """The heading of a column of such figures."""
        if self.is_loss:
            return "Loss"
        return "Probability"

    @property
    def top(self) -> str:
        """The name on the network's last box."""
        if self.is_loss:
            return self.subject
        return "Process fails"

    @property
    def axis(self) -> str:
        """The title of an axis of such figures."""
        if self.is_index:
            return "Expected loss (today = 100)"
        if self.is_loss:
            return f"Expected loss {self.unit}"
        return "Probability that the process fails"

    def show(self, figure: float) -> str:
        return f"{show(figure * self.factor, self.kind)} {self.unit}".rstrip()

    def contrasted(self, one: float, other: float) -> tuple[str, str]:
        return contrasted(one * self.factor, other * self.factor, self.kind)

    def column(self, header: str, figures: Floats, *, terminal: bool = True) -> Column:
        return Column(header, figures * self.factor, self.kind, terminal)

    def part(self, amount: float) -> str:
        """An amount as a share of today's figure."""
        return share(amount / (self.today or 1))

    def from_to(self, before: float, after: float) -> str:
        return "from {} to {} {}".format(*self.contrasted(before, after), self.unit).rstrip()

    def falls(self, after: float) -> str:
        """The change from today, as in "falls by 30%" or "falls from 13.7% to 10.7%"."""
        verb = "falls"
        if after > self.today * (1 + TIE):
            verb = "rises"
        if not self.is_loss:
            return f"{verb} {self.from_to(self.today, after)}"
        change = f"{verb} by {self.part(abs(self.today - after))}"
        if self.is_index:
            return change
        return f"{change}, {self.from_to(self.today, after)}"
