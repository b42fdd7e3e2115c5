"""What a reader must know of a study's ranges."""

from collections.abc import Iterator, Mapping

from decision.analysis.ranges import RangeEffect
from jackup.readers.key_paths import key_in
from jackup.study.keys import StudyKeys
from jackup.study.ranges.keys import mode_of_rate
from jackup.words import counted

IN_SAVED_TABLES = (
    "saved tables hold only means, so the risk leaves out the ranges. Run without --tables for that."
)


def about_ranges(
    study: StudyKeys, effects: Mapping[str, RangeEffect], *, counts_failures: bool = False
) -> Iterator[str]:
    if any(each.share_of_spread is None for each in effects.values()):
        yield (
            f"{counted(study.lifetimes, 'lifetime')} can't tell the effects of {counted(len(effects), 'range')} "
            "apart, so they are left out. Use 200 or more."
        )
    for typed in study.ranges if counts_failures else ():
        if mode_of_rate(key_in(study, typed)):
            yield (
                f"later reviews learn nothing about the range on {typed}: they weigh failures against the study's "
                "own rate. For a rate that is learned, use an uncertainty that scales failure_rate instead."
            )
