"""The versioned contracts of the bus: a CloudEvents envelope, and a model for the data of each type."""
