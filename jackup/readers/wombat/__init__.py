"""Reading a project of NREL's WOMBAT, in its own terms. Its rules are as in the source of version 0.13.5."""
