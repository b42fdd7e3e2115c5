"""How the open jobs are kept during a stage, so that no event need look through them all."""
