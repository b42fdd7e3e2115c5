"""What a service contract takes off the costs of vessels, and what a framework adds to them."""
