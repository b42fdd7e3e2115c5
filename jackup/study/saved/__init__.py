"""Cost tables as files."""
