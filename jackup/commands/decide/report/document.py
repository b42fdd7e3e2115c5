"""The order of a decision's report. A new section is a function of a `View`, listed in `analysis_sections`."""

from decision.measures.estimates import Estimate
from jackup.commands.decide.report import opening
from jackup.commands.decide.report.costs import availability_section, costs_section
from jackup.commands.decide.report.information import information_section
from jackup.commands.decide.report.model import model_section
from jackup.commands.decide.report.policy import policy_section
from jackup.commands.decide.report.risk import risk_section
from jackup.commands.decide.report.sensitivity import sensitivity_section
from jackup.commands.decide.report.view import View
from jackup.commands.decide.stored.extras import DecisionFile
from jackup.commands.decide.words import limited_action
from jackup.dates import day_words
from jackup.labelled import with_labels
from jackup.reporting.budget.insurance import payback_facts
from jackup.reporting.budget.section import budget_sections, extension_block
from jackup.reporting.parts import Document, Section
from jackup.reporting.terms import acting_facts, last_repair_facts
from jackup.tuning.report import tuning_sections


def decision_document(stored: DecisionFile) -> Document:
    stored = with_labels(stored, stored.report.study.labels)
    view, today = View(stored, stored.report), stored.today
    current, saving = (today.current, today.saving) if today else (None, None)
    return Document(
        kind="Vessel strategy: the decision" + (f" on {day_words(today.date)}" if today else ""),
        heading=stored,
        about=stored.report.study,
        sentences=[
            action_sentence(view, current, saving),
            *opening.saving_sentences(view),
            opening.cost_sentence(view, with_lead=current is None),
            *opening.misjudged_sentences(view),
            *opening.limit_sentences(view),
            *opening.doubt_sentences(view),
            *[opening.later_sentence(view)] * opening.has_more_to_tell(view),
        ],
        headlines=opening.headlines(view),
        opening=opening.choices_chart(view),
        sections=[policy_section(view), *analysis_sections(view)],
        own_facts=[
            *([("Today", today.words)] if today else []),
            *payback_facts(stored.insurance or {}, stored.currency),
            *acting_facts(stored.act_days_ahead),
            *last_repair_facts(stored.last_repairs),
        ],
        named=list(dict.fromkeys([*filter(None, [current]), *opening.named(view)])),
    )


def action_sentence(view: View, current: str | None, saving: Estimate | None) -> str:
    best = view.result.recommendation
    measure = " once risk is counted" * bool(view.extras.study.risk_tolerance)
    if current is None or len(view.first_rows) > 1:
        return opening.choice_sentence(view)
    if opening.is_limited(view):
        return f"Now, {limited_action('stay' if current == best.strategy else 'switch', best.strategy)}."
    if current != best.strategy:
        switch = f"Switch from {current} to {best.strategy} now"
        if saving is None:
            return f"{switch}: the study doesn't allow {current} to go on."
        return f"{switch}: that saves {view.money(saving.mean)}{measure} on staying for the coming stage."
    if view.next_choice and (today := view.result.today) and today.committed_until:
        until, then = day_words(today.committed_until), view.next_choice.best
        if then != best.strategy and list(view.next_choice.extra_cost.values())[1].is_clearly_positive:
            return f"Stay with {best.strategy}, which is committed until {until}, and then switch to {then}."
    if best.lead is None and (today := view.result.today) and today.committed_until:
        return f"Stay with {best.strategy}: it is committed until {day_words(today.committed_until)}."
    if best.lead is None:
        return f"Stay with {best.strategy}: the study allows nothing else today."
    if not best.lead.is_clearly_positive:
        return f"Stay with {best.strategy}: no switch saves more than sampling could explain."
    lead = view.money(best.lead.mean) + measure
    return f"Stay with {best.strategy}: that saves {lead} on the best switch, to {best.runner_up}."


def analysis_sections(view: View) -> list[Section]:
    """Those that an update's report has too."""
    return [
        *tuning_sections(
            view.result.tuned or {}, view.result.currency, is_averse=bool(view.extras.study.risk_tolerance)
        ),
        risk_section(view),
        sensitivity_section(view),
        information_section(view),
        costs_section(view),
        *_budget(view),
        availability_section(view),
        model_section(view),
    ]


def _budget(view: View) -> list[Section]:
    result, extension = view.result, view.result.life_extension
    more = [extension_block(extension, result.currency, result.recommendation.strategy)] if extension else []
    return budget_sections("cash_budget", result.cash_budget, result.margin, result.currency, more)
