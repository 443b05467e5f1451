"""Finding a file's resources in a plant that exists, and adding those that it lacks."""

from arcload.formats.imports.building import Imported
from arcload.formats.imports.draft import key_of
from arcload.formats.imports.shops import DEFAULT_SHOP
from arcload.model.faults import quoted
from arcload.model.fields import Document

CAPACITIES = ("stations", "equipment")


class Equipping:
    """Changes the document `plant`. Nothing that it has already is altered."""

    def __init__(self, plant: Document, imported: Imported) -> None:
        self.added: list[str] = []
        """Each resource that a shop was given, in a few words."""
        self._plant = plant
        self._file = {"skills": [], "materials": [], **imported.plant.document()}
        self._draft = imported.draft
        self._hours_per_day = imported.plant.calendar.hours_per_shift
        known = [row["id"] for table in ("skills", "materials") for row in plant[table]]
        known += [name for shop in plant["shops"] for name in shop.get("equipment", ())]
        self._names: dict[str, str] = {key_of(name): name for name in known}

    def name(self, name: str) -> str:
        """What the plant calls one of the file's resources."""
        return self._names.get(key_of(name), name)

    def shop_for(self, arc: Document, in_file: str, old: Document | None) -> str:
        """The shop that the file names, or the arc's old one, or any that has all it needs."""
        shops = {key_of(shop["id"]): shop for shop in self._plant["shops"]}
        is_named = in_file != DEFAULT_SHOP and key_of(in_file) not in self._draft.resources
        candidates = [(old or {}).get("shop", ""), in_file, *shops]
        if is_named:
            candidates = [in_file] if key_of(in_file) in shops else candidates[:1]
        for shop in filter(None, (shops.get(key_of(name)) for name in candidates)):
            if not _lacking(shop, arc):
                return str(shop["id"])
        shop = shops.get(key_of(in_file)) or {"id": in_file}
        if key_of(in_file) not in shops:
            self._plant["shops"].append(shop)
        for name in _lacking(shop, arc):
            self._equip(shop, name, in_file)
        return str(shop["id"])

    def _equip(self, shop: Document, name: str, in_file: str) -> None:
        """Give a shop a resource, with the capacity and the days off that the file gave it."""
        own_name = self._draft.resource(name).name
        source = next(each for each in self._file["shops"] if each["id"] == in_file)
        hours_per_day = self._hours_per_day
        machine_hours = source.get("equipment", {}).get(own_name, hours_per_day)
        units = source.get("stations", {}).get(own_name, machine_hours / hours_per_day)
        is_machine = any(name in each.get("equipment", ()) for each in self._plant["shops"])
        if not is_machine and self.add_row("skills", name):
            shop.setdefault("stations", {})[name] = units
        else:
            shop.setdefault("equipment", {})[name] = units * hours_per_day
        self.added.append(f"{quoted(name)} in {quoted(shop['id'])}")
        self._plant.setdefault("capacity_changes", []).extend(
            change | {"shop": shop["id"], "resource": name}
            for change in self._file.get("capacity_changes", ())
            if (change["shop"], change["resource"]) == (in_file, own_name)
        )

    def add_row(self, table: str, name: str) -> bool:
        """Take a skill or a material from the file, if need be. Say whether the plant has it."""
        if any(row["id"] == name for row in self._plant[table]):
            return True
        own_name = self._draft.resource(name).name
        rows = [row | {"id": name} for row in self._file[table] if row["id"] == own_name]
        self._plant[table] += rows
        return bool(rows)


def _lacking(shop: Document, arc: Document) -> list[str]:
    has = {name for field in CAPACITIES for name in shop.get(field, ())}
    return [name for name, hours in arc.get("hours", {}).items() if hours and name not in has]
