"""`jackup app`: the decision in a browser. It edits the study and calls the engine, and works out no figure."""
