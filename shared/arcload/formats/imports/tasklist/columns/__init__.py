"""What each column of a table means, as its header and its cells show."""
