"""Every form that changes a plant, by its name."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from arcload.model.faults import InputError, refusal
from arcload.model.fields import Document
from arcload_services.gateway.web import order_forms, plant_forms, sales_forms, settings_forms
from arcload_services.gateway.web.forms import Form

BUILDERS: tuple[Callable[..., Form], ...] = (
    *(order_forms.order, order_forms.copy, order_forms.cancel, order_forms.close),
    *(order_forms.task, order_forms.report, order_forms.way, order_forms.subcontract),
    *(order_forms.link, order_forms.unlink),
    *(plant_forms.skill, plant_forms.joiners, plant_forms.staff),
    *(plant_forms.absence, plant_forms.no_absence),
    *(plant_forms.shop, plant_forms.shutdown, plant_forms.space),
    *(settings_forms.holiday, settings_forms.no_holiday),
    *(plant_forms.delivery, plant_forms.arrival, plant_forms.new_delivery),
    *(plant_forms.purchase, plant_forms.stock, settings_forms.policy, settings_forms.clock),
    *(
        settings_forms.sure,
        sales_forms.won,
        sales_forms.lost,
        sales_forms.go_on,
        sales_forms.forecast,
    ),
)
FORMS = {builder.__name__: builder for builder in BUILDERS}


class PlacedForm(NamedTuple):
    """A form, with all that a page needs to send it."""

    form: Form
    name: str
    """The builder's name and its arguments, as JSON, which keeps any id whole."""
    action: str
    back: str

    @property
    def was(self) -> str:
        """What it shows, so that its answer can be told from others' changes."""
        return json.dumps(self.form.shown)


class Forms:
    """The forms of one plant, on one page. The plant is read when the first is needed."""

    def __init__(self, read: Callable[[], bytes], action: str | None, back: str) -> None:
        """Without an `action` to post to, the reader may change nothing, and gets no form."""
        self._read = read
        self._action = action
        self._back = back

    @cached_property
    def plant(self) -> Document:
        """The plant as it is now, which may be ahead of its plan."""
        plant: Document = json.loads(self._read())
        return plant

    def get(self, kind: str, *key: object, back: str | None = None) -> PlacedForm | None:
        """A form, unless what it is about has left the plant."""
        return None if self._action is None else self.posted(json.dumps([kind, *key]), back)

    def posted(self, name: str, back: str | None = None) -> PlacedForm | None:
        """The same, by its name."""
        with suppress(InputError):
            return self.named(name, back)
        return None

    def named(self, name: str, back: str | None = None) -> PlacedForm:
        """The form that a browser has sent."""
        try:
            kind, *key = json.loads(name)
            form = FORMS[kind](self.plant, *map(str, key))
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, RecursionError):
            raise refusal(
                "", "Arcload does not recognize that form. Reload the page and try again."
            ) from None
        return PlacedForm(form, name, self._action or "", back or self._back)

    def deliveries(self, material: str) -> dict[str, float]:
        """A material's deliveries that have yet to come."""
        return plant_forms.deliveries_to_come(self.plant, material)
