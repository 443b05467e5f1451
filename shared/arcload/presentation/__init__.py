"""A plan for people to read: as sentences and tables in `text`, and as web pages in `html`."""
