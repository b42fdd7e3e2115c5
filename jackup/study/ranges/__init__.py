"""Ranges on the numbers of a study: which keys they belong to, and the studies that their draws make."""
