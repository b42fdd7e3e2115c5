"""What `jackup check` prints."""

from jackup.commands.check.result import Checked
from jackup.dates import Calendar
from jackup.terminal.console import say_table
from jackup.words import counted, duration, listed


def say_summary(checked: Checked) -> None:
    rates = (f"{mode} {rate:.3g}" for mode, rate in checked.failures_per_turbine_year.items())
    of_grid = [f"{mode} {rate:.3g}" for mode, rate in checked.grid_failures_per_site_year.items()]
    to_tune = [f"{count} for {name}" for name, count in checked.candidates.items()]
    say_table(
        [f"{checked.study} is valid", ""],
        [
            ("Turbines", str(checked.turbines)),
            ("Failures per turbine-year", listed(rates)),
            *[("Grid failures per site-year", listed(of_grid))] * bool(of_grid),
            ("Usable weather", counted(float(f"{checked.weather_years:.3g}"), "year")),
            ("Strategies", listed(checked.strategies)),
            *[("Candidates to tune", listed(to_tune))] * bool(to_tune),
            *_today(checked),
            _reviews(checked),
            ("Scenarios", str(checked.scenarios)),
            ("Time to decide", f"about {duration(checked.estimated_seconds)} on this machine"),
            ("Memory", f"about {checked.estimated_memory_mb / 1000:,.1f} GB"),
        ],
        text_columns=2,
    )


def _today(checked: Checked) -> list[tuple[str, str]]:
    if not (today := checked.today):
        return []
    facts = [
        today["date"],
        today["current"] and f"{today['current']} in force",
        today["failures"] is not None and f"{counted(today['failures'], 'failure')} in the log",
        f"{counted(today['turbines_down'], 'turbine')} down",
    ]
    return [("Today", ", ".join(fact for fact in facts if fact))]


def _reviews(checked: Checked) -> tuple[str, str]:
    reviews, label = (
        checked.today["reviews"] if checked.today else checked.reviews,
        Calendar(checked.commissioned).label,
    )
    whole = [year for year in reviews if year == int(year)]
    words = listed(map(label, reviews))
    if len(whole) > 3 and whole[-1] - whole[0] == len(whole) - 1:
        others = [label(year) for year in reviews if year not in whole]
        words = listed(
            [
                *others,
                "yearly from " * bool(checked.commissioned) + f"{label(whole[0])} to {label(whole[-1])}",
            ]
        )
    return "Reviews" if checked.commissioned else "Reviews in years", words
