"""The cash budget and the margin, as `decide`, `update` and `simulate` all store and show them."""
