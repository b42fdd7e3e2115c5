"""Rules that depend on money. Each is settled beforehand, and reaches the kernel as a physical cut-off."""
