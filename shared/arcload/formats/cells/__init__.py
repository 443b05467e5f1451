"""What people type into cells: numbers, units, dates, ids and predecessors."""
