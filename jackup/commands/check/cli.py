"""`jackup check`."""

from jackup.terminal.console import JsonOption, finish
from jackup.terminal.study_options import StudyFile, study_in


def check_command(study: StudyFile = None, as_json: JsonOption = False) -> None:
    """Validate a study and its files, without simulating."""
    from jackup.commands.check.run import check
    from jackup.commands.check.summary import say_summary

    checked = check(study_in(study))
    finish(as_json, checked.to_dict, lambda: say_summary(checked), warnings=checked.warnings)
