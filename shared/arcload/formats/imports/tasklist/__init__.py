"""One table with a row for each task: an order book, routings, or an export."""
