"""What `jackup solve` prints."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from jackup.commands.solve.result import RuleSituation, SolveResult
from jackup.terminal.console import say, say_table
from jackup.words import listed, percent

_MOST_ROWS = 16


def say_solution(result: SolveResult, written: Sequence[Path], *, is_example: bool) -> None:
    say((result.diagram.name or result.path.name) + " (the bundled example)" * is_example, "dim")
    caveat = "" if result.solution.exact else " (may be only a local optimum)"
    say(f"Expected utility: {result.format_value(result.expected_utility)}{caveat}", "bold")
    if result.evidence:
        say(f"Given that {listed(f'{name} is {state}' for name, state in result.evidence.items())}.")
    if result.memory == "arcs":
        say("Each decision knows only what its drawn arcs show.")
    elif len(result.solution.order) > 1:
        say(f"Order of decisions: {' -> '.join(result.solution.order)}. Nothing is forgotten.")
    for decision, rows in result.situations.items():
        _say_rule(result, decision, rows)
    _say_profile(result)
    _say_files(result, written)


def _say_rule(result: SolveResult, decision: str, rows: Sequence[RuleSituation]) -> None:
    rule = result.solution.policy[decision]
    say(f"\nDecision: {decision}", "bold")
    if len(rule.utilities) < sum(node.kind == "utility" for node in result.diagram.nodes.values()):
        names = listed(rule.utilities) if len(rule.utilities) < 5 else f"{len(rule.utilities)} utility nodes"
        say(f"  Values count only what it can affect: {names or 'nothing'}.", "dim")
    likeliest = sorted(range(len(rows)), key=lambda at: -(rows[at].probability or 0))[:_MOST_ROWS]
    shown = [rows[at] for at in sorted(likeliest) if len(rows) <= _MOST_ROWS or rows[at].probability != 0]
    values = [
        ["forbidden" if v is None else result.format_value(v) for v in r.values.values()] for r in shown
    ]
    if not rule.parents:
        marks = ("best" * (option == shown[0].choice) for option in rule.options)
        say_table(["option", "", "value"], zip(rule.options, marks, values[0], strict=True), text_columns=2)
    else:
        _say_situations(rule.parents, rule.options, shown, values)
    if len(shown) < len(rows):
        say(f"  {len(rows) - len(shown):,} rarer or unreached situations are in solve.json.", "dim")


def _say_situations(
    parents: Sequence[str], options: Sequence[str], rows: Sequence[RuleSituation], values: list[list[str]]
) -> None:
    chances = ["?" if row.probability is None else percent(row.probability) for row in rows]
    header = [*parents, "choose", "chance", *options]
    table = [[*r.when.values(), r.choice, p, *v] for r, p, v in zip(rows, chances, values, strict=True)]
    width = sum(2 + max(map(len, column)) for column in zip(header, *table, strict=True))
    if width <= shutil.get_terminal_size().columns:
        say_table(header, table, text_columns=len(parents) + 1)
        return
    for row, chance, figures in zip(rows, chances, values, strict=True):
        when = listed(f"{name} is {state}" for name, state in row.when.items())
        say(f"  If {when} ({chance}), choose {row.choice}.")
        say("    " + "; ".join(f"{o}: {figure}" for o, figure in zip(options, figures, strict=True)), "dim")


def _say_profile(result: SolveResult) -> None:
    if (profile := result.profile) is None:
        return
    say("\nRisk profile", "bold")
    if len(profile.utilities) <= _MOST_ROWS:
        rows = zip(
            map(result.format_value, profile.utilities), map(percent, profile.probabilities), strict=True
        )
        say_table(["total utility", "chance"], rows, text_columns=0)
        return
    shares = {"lowest": 0, "5%": 0.05, "10%": 0.1, "50%": 0.5, "90%": 0.9, "95%": 0.95}
    totals = [*(profile.quantile(share) for share in shares.values()), profile.utilities[-1]]
    rows = zip([*shares, "highest"], map(result.format_value, totals), strict=True)
    say_table(["percentile", "total utility"], rows)


def _say_files(result: SolveResult, written: Sequence[Path]) -> None:
    say(f"\nWrote {listed(map(str, written))}.", "dim")
    drawn = {path.stem for path in written}
    if "solve_diagram" not in drawn:
        say("The diagram is too large to draw.", "dim")
    if "solve_tree" not in drawn:
        why = "The tree is too large to read." if result.memory == "full" else "A tree needs --memory full."
        say(why, "dim")
