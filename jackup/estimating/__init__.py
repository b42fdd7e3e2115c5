"""How long a run will take, from the size of its study and the speed of this machine."""
