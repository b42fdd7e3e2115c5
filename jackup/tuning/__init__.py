"""Settling the terms that strategies leave open as `best_of`, before a command uses them."""
