"""What every import of another product's schedule shares, whatever its format."""
