"""A plant or a proposal as tables: one sheet for each kind of thing, and one row for each thing."""
