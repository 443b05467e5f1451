"""A plan as web pages."""
