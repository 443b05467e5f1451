"""Loading the projects onto the shops, as the paper does it."""
