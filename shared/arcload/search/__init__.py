"""The search for the schedule of greatest merit: an anytime method, in rounds, on every core."""
