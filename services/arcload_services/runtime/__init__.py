"""What every service shares: settings, the store, the bus, logs, health and metrics."""
