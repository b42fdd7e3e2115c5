"""The result of `update`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from decision.beliefs.evidence import Comparison
from decision.beliefs.factor_summary import FactorEstimate
from decision.measures.estimates import Estimate
from jackup.commands.decide.files import save_decision
from jackup.commands.decide.result import Decision, stored_of, workings_of
from jackup.commands.decide.stored.decision import DECISION_NAMES
from jackup.commands.decide.stored.extras import decision_extras
from jackup.commands.update.logged_rate import LoggedRates
from jackup.commands.update.stored import (
    AtLoggedRate,
    StoredUpdate,
    UpdateExtras,
    UpdateFile,
    part_counts,
    running_count,
)
from jackup.reporting.reading import parsed
from jackup.reporting.result import ReportedResult
from jackup.today.evidence import LogEvidence
from simulators.inputs import FloatArray

if TYPE_CHECKING:
    from jackup.reporting.parts import Document

_COUNTS = {"seen": int, "mean": float, "low": int, "high": int}
_FIGURES = dict.fromkeys(FactorEstimate._fields[3:], float)


@dataclass(frozen=True, eq=False)
class Update(ReportedResult):
    """What a failure log says, and the decision from today on.

    Attributes:
        since: The first day that the log covers.
        as_of: The last, which is the day of the review.
        failures: The number that counted.
        failures_by_mode: The same, by failure mode.
        failures_by_site: The same, for each site covered. It is empty if the log doesn't place its failures.
        beliefs: By uncertainty and state: `prior` and `posterior`.
        expected_failures: For each `uncertainty` and `state`: the `modes` that it scales, their failures `seen`,
            and the `mean` expected, with the `low` and `high` ends of a 90 % band.
        factors: For each factor of a continuous belief: its `uncertainty`, its `mode` and `site` (None where they
            are pooled), its `mean`, `p5` and `p95` today, the same under the prior, and the failures `seen` and
            `expected` at factor 1.
        left_out: The `line` and the `reason` of each row of the log that didn't count.
        turbines_down: The number still waiting for repair.
        turbines_down_source: `given` by `down`, read from the `log`, or `inferred` where it has no end of downtime.
        vessels_ordered: Each spot `vessel` that `current` would already have ordered, and its `days_to_arrival`.
        current: The strategy in force.
        action: `stay` or `switch`; or `choose`, with no strategy in force.
        saving: Against staying until the next review, if that is allowed. In the study's currency, and in
            certainty equivalent under a risk tolerance.
        at_logged_rate: The `action`, `strategy` and `saving` if the log's own rate were true. Its `factor` is
            that rate over the study's, for all the modes whose rate is uncertain. None if the log bears on none.
        decision: For the rest of life. Its money is discounted to `as_of`.
        warnings: What the reader must know before relying on the result.

    Examples:
        >>> import jackup, pathlib
        >>> _ = pathlib.Path("log.csv").write_text("turbine,failed\\nT1,2021-03-01\\nT7,2021-09-14\\n")
        >>> result = jackup.update(jackup.load_study(), "log.csv", as_of="2021-12-31", lifetimes=2, analysis=False)
        >>> result.beliefs.loc["failure_rate", "posterior"].idxmax()
        'improved'
    """

    _NAMES = DECISION_NAMES

    since: date
    as_of: date
    failures: int
    failures_by_mode: Mapping[str, int]
    failures_by_site: Mapping[str, int]
    beliefs: pd.DataFrame
    expected_failures: pd.DataFrame
    factors: pd.DataFrame
    left_out: pd.DataFrame
    turbines_down: int
    turbines_down_source: str | None
    vessels_ordered: pd.DataFrame
    current: str | None
    action: str
    saving: Estimate | None
    at_logged_rate: AtLoggedRate | None
    decision: Decision
    warnings: tuple[str, ...]
    _stored: StoredUpdate = field(repr=False)
    _evidence: LogEvidence = field(repr=False)
    _logged: LoggedRates = field(repr=False)
    _lines: Mapping[str, FloatArray] = field(repr=False)  # the factors, by mode, of the states to draw

    def save(self, folder: str | os.PathLike[str] = "results", *, report: bool = True) -> tuple[str, ...]:
        """Write the files of `decide`, with a report that leads with what has changed.

        Args:
            folder: Where to write. It is made if it doesn't exist, and its other files stay.
            report: Without it, nothing is drawn, and an earlier run's report is removed.

        Returns:
            Notes on anything that the files leave out.

        Raises:
            InputError: The folder can't be written, or a file would overwrite one of the inputs.
        """
        files = self._files(report=report)._replace(inputs=self._evidence.paths)
        return save_decision(workings_of(self.decision), self.decision.cost_tables, files, Path(folder))

    def _json(self) -> dict[str, Any]:
        return self._stored._asdict()

    def _extras(self) -> UpdateExtras:
        workings, stored = workings_of(self.decision), stored_of(self.decision)
        log, weighed = workings.today.log_files, workings.today.log
        assert weighed
        return UpdateExtras(
            **vars(decision_extras("update", workings, stored, self.warnings, log)),
            log=running_count(weighed, self._lines),
            parts=part_counts(weighed),
        )

    def _document(self, content: dict[str, Any]) -> "Document":
        from jackup.commands.update.report import update_document

        return update_document(parsed(UpdateFile, content))


def update_of(
    stored: StoredUpdate,
    decision: Decision,
    found: LogEvidence,
    lines: Mapping[str, FloatArray],
    logged: LoggedRates,
) -> Update:
    beliefs = pd.DataFrame(stored.beliefs, columns=["uncertainty", "state", "prior", "posterior"])
    return Update(
        since=stored.since,
        as_of=stored.as_of,
        failures=stored.failures,
        failures_by_mode=stored.failures_by_mode,
        failures_by_site=stored.failures_by_site,
        beliefs=beliefs.set_index(["uncertainty", "state"]),
        expected_failures=pd.DataFrame(
            stored.expected_failures, columns=Comparison._fields, dtype=object
        ).astype(_COUNTS),
        factors=pd.DataFrame(stored.factors, columns=FactorEstimate._fields, dtype=object).astype(_FIGURES),
        left_out=found.log.left_out,
        turbines_down=stored.turbines_down,
        turbines_down_source=stored.turbines_down_source,
        vessels_ordered=pd.DataFrame(stored.vessels_ordered, columns=["vessel", "days_to_arrival"]),
        current=stored.current,
        action=stored.action,
        saving=stored.saving,
        at_logged_rate=stored.at_logged_rate,
        decision=decision,
        warnings=tuple(stored.warnings),
        _stored=stored,
        _evidence=found,
        _logged=logged,
        _lines=lines,
    )
