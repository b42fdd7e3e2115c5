"""`jackup check`."""

from jackup.terminal.console import JsonOption, finish
from jackup.terminal.study_options import Jobs, StudyFile, study_in


def check_command(study: StudyFile = None, jobs: Jobs = None, as_json: JsonOption = False) -> None:
    """Validate a study and its files, and estimate its time and memory, without simulating."""
    from jackup.commands.check.run import check
    from jackup.commands.check.summary import say_summary

    checked = check(study_in(study), jobs=jobs)
    finish(as_json, checked.to_dict, lambda: say_summary(checked), warnings=checked.warnings)
