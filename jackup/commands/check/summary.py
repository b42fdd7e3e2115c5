"""What `jackup check` prints."""

from jackup.commands.check.result import Checked
from jackup.terminal.console import say_table
from jackup.words import listed


def say_summary(checked: Checked) -> None:
    reviews = checked.reviews
    yearly = len(reviews) > 3 and reviews[-1] == len(reviews) - 1
    rates = (f"{mode} {rate:.3g}" for mode, rate in checked.failures_per_turbine_year.items())
    to_tune = [f"{count} for {name}" for name, count in checked.candidates.items()]
    say_table(
        [f"{checked.study} is valid", ""],
        [
            ("Turbines", str(checked.turbines)),
            ("Failures per turbine-year", listed(rates)),
            ("Usable weather", f"{checked.weather_years:.3g} years"),
            ("Strategies", listed(checked.strategies)),
            *[("Candidates to tune", listed(to_tune))] * bool(to_tune),
            ("Reviews in years", f"0 to {reviews[-1]}" if yearly else listed(map(str, reviews))),
            ("Scenarios", str(checked.scenarios)),
        ],
        text_columns=2,
    )
