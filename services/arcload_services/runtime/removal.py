"""Deleting what the server holds of a plant."""

from arcload_services.runtime import keys
from arcload_services.runtime.jobs import cancel_trials
from arcload_services.runtime.records import StudyState
from arcload_services.runtime.store import Transaction


def remove_results(tx: Transaction, names: keys.PlantKeys) -> None:
    """Delete a plant's plans and studies. Whatever is being solved for it finds its job gone."""
    for raw_key in tx.read("LRANGE", names.studies, 0, -1):
        key = raw_key.decode()
        if study := tx.record(StudyState, key):
            cancel_trials(tx, key, study)
        tx.write("DEL", key, keys.parts(key))
    plans = map(names.plan, tx.outcome(names.plant).plans)
    tx.write("DEL", names.job, names.accepted_schedule, names.outcome, names.studies, *plans)


def remove_plant(tx: Transaction, names: keys.PlantKeys) -> None:
    """Delete a plant with all that it has, but for the record of its events and deletions."""
    remove_results(tx, names)
    tx.write("DEL", names.revisions, names.outlines, names.baselines, names.baseline_plans)
    tx.write("DEL", names.file, names.head, names.times, names.morning)
    tx.write("SREM", keys.PLANTS, names.plant)
    tx.write("ZREM", keys.WAITING, names.plant)
