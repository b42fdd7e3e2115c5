"""The study as the app holds it: its folder, its text, its forms and the files that it names."""
