"""Arcload's processes: the services, the gateway and the command line. Nothing here is a public library."""
