"""What several reports say of where the cost goes."""
