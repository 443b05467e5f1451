"""Labor: the program that allocates it, and the kernel that prices it without a solver."""
