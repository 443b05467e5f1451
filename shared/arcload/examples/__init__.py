"""An invented fabrication plant, and a proposal for it."""

from pathlib import Path

from arcload.formats import read_plant, read_proposal
from arcload.model.plant import Plant
from arcload.model.project import Proposal

FOLDER = Path(__file__).parent


def example_plant() -> Plant:
    """A fabricator of vessels and cranes, with eight orders on its books."""
    return read_plant(FOLDER / "plant.json")


def example_proposal() -> Proposal:
    """A ninth order for the example plant."""
    return read_proposal(FOLDER / "proposal.json")
