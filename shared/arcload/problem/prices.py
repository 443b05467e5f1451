"""What a payment on each day is worth today. Days are calendar days from today."""

import math
from collections.abc import Mapping
from datetime import date

import numpy as np

from arcload.model.plant import Plant
from arcload.model.project import Order, PaymentDelay, Project, Proposal
from arcload.problem.arrays import Floats, Ints, floats
from arcload.problem.penalty import late_penalty
from arcload.problem.timeline import Timeline

AT_ONCE = (PaymentDelay(days=0, probability=1),)


class Prices:
    """The plant's discounting and escalation, by working day and by period."""

    def __init__(self, plant: Plant, timeline: Timeline) -> None:
        self.today = timeline.today
        self.max_days_late = plant.policy.max_days_late
        self._daily_rate = plant.discount.incoming / 365
        years = timeline.elapsed / 365
        self.wage_rise = floats(np.exp(plant.escalation.wages * years))
        self.material_rise = floats(np.exp(plant.escalation.materials * years))
        outgoing = np.exp(-plant.discount.outgoing * years)
        self.wages = floats((self.wage_rise * outgoing)[timeline.bounds[1:] - 1])
        """For each period, what one unit of today's wages costs."""
        self.changes = floats((self.wage_rise * outgoing)[timeline.bounds[:-1]])
        """The same for hiring and layoffs."""
        self.materials = floats(self.material_rise * outgoing)
        """For each working day, what one unit of today's material prices or arc costs costs."""
        self.incoming = floats(self.discount(timeline.elapsed))
        """For each working day, what one unit received then is worth."""
        rate = plant.discount.outgoing
        self._unit_cost = {
            material.id: material.unit_cost * math.exp(-rate * material.payment_days / 365)
            for material in plant.materials
        }

    def material_cost(self, materials: Mapping[str, float]) -> float:
        """What some materials would cost if they were drawn today."""
        return math.fsum(quantity * self._unit_cost[name] for name, quantity in materials.items())

    def elapsed(self, day: date) -> int:
        """Calendar days from today."""
        return (day - self.today).days

    def discount(self, day: Ints | int) -> Floats:
        """What one unit received on a day is worth."""
        return np.asarray(np.exp(-self._daily_rate * day))

    def delay(self, order: Order) -> float:
        """What one unit of an invoice is worth on its date, given the customer's delays."""
        delays = order.payment_delays or AT_ONCE
        return math.fsum(each.probability * float(self.discount(each.days)) for each in delays)

    def final_invoice(
        self, order: Order, price: Floats | float, due: Ints | int, finish: Ints | int
    ) -> Floats:
        """The price that is not paid in stages, less the penalty and plus the bonus."""
        late = np.asarray(finish) - due
        bonus = order.early_bonus_per_day * np.maximum(-late, 0)
        rest = 1 - math.fsum(payment.share for payment in order.payments)
        return np.asarray(rest * price - late_penalty(order, late) + bonus)

    def on_delivery(
        self, order: Order, price: Floats | float, due: Ints | int, finish: Ints | int
    ) -> Floats:
        """The final invoice at present value. It falls due at the later of finish and due date."""
        worth = self.delay(order) * self.discount(np.maximum(finish, due))
        return self.final_invoice(order, price, due, finish) * worth

    def bonus_less_penalty(self, project: Project, finish: int) -> float:
        """What finishing on a day adds to the final invoice or takes from it, at present value."""
        return float(self.on_delivery(project, 0.0, self.elapsed(project.due), finish))

    def stage_share(self, order: Order, finishes: Mapping[str, date]) -> float:
        """What the stage payments are worth for each unit of price, counting only these arcs'."""
        worth = []
        for payment in order.payments:
            day = payment.date or finishes.get(payment.arc or "")
            if day and day >= self.today:
                worth.append(payment.share * float(self.discount(self.elapsed(day))))
        return self.delay(order) * math.fsum(worth)

    def income(self, project: Project, finish: Ints | int) -> Floats:
        """All of a project's income that does not depend on single arcs."""
        dated = project.income * self.stage_share(project, {})
        return dated + self.on_delivery(project, project.income, self.elapsed(project.due), finish)

    def offer(
        self, proposal: Proposal, dues: Ints, finish: Ints | int, stage_share: float
    ) -> Floats:
        """A proposal's income for due dates and finishes; -inf where it misses its deadline."""
        points = sorted((self.elapsed(each.date), each.income) for each in proposal.income_by_due)
        price = np.interp(dues, *np.transpose(points)) if points else proposal.income
        income = price * stage_share + self.on_delivery(proposal, price, dues, finish)
        days = proposal.days_to_deadline(self.max_days_late)
        deadline = np.inf if days is None else dues + days
        if proposal.deadline:
            deadline = self.elapsed(proposal.deadline)
        return np.where(finish > deadline, -np.inf, income)
