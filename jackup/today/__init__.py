"""How things stand today: the step that every command on a study starts from."""
