"""`jackup import`: a study from a WOMBAT project."""
