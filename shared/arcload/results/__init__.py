"""The plan that a solution comes to: its dates, load, purchases, money and warnings."""
