"""What goes into Arcload and what comes out, as frozen records."""
