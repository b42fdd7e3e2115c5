"""The grid's share of the energy that is lost, as a decision and a simulation both tell it."""

from decision.measures.estimates import Estimate
from jackup.words import percent


def grid_words(energy_availability: Estimate, grid_loss: Estimate | None) -> list[str]:
    """A sentence, if the study has a grid. `grid_loss` is a share of the possible energy."""
    if grid_loss is None:
        return []
    lost = 1 - energy_availability.mean
    share = f", which is {percent(min(grid_loss.mean / lost, 1))} of all that is lost" if lost > 0 else ""
    return [f"Cables and substations lose {grid_loss.mean:.2%} of the possible energy{share}."]
