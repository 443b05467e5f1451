"""Other products' files as plants. A reader gives a draft, and the modules here complete it."""
