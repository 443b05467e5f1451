"""The pipeline from a plant to its plan."""
