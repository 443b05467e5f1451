"""Starting from the plan in force."""
