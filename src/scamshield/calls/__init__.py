"""Live calls: risk, pressure and alerts over time."""
