"""Money as a finance team counts it: by calendar year, and in money of the day."""
