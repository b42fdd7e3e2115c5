"""The base of the results that have a report."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

from jackup.outputs import json_text
from jackup.reporting.stored import ReportNames
from jackup.reporting.study import Extras
from jackup.results import Files, Result, plain

if TYPE_CHECKING:
    from jackup.reporting.parts import Document


class ReportedResult(Result):
    """Its report is drawn from its JSON alone, so `jackup report` gives the same one later.

    Matplotlib is slow to load, so whatever draws is imported only when it is needed.
    """

    _NAMES: ClassVar[ReportNames]

    @abstractmethod
    def _extras(self) -> Extras:
        """The key `report`."""

    @abstractmethod
    def _document(self, content: dict[str, Any]) -> "Document":
        """The report of its `_content`."""

    def _content(self) -> dict[str, Any]:
        """What its JSON file holds, and what `--json` prints."""
        return self.to_dict() | {"report": plain(self._extras())}

    def _files(self, *, report: bool = True) -> Files:
        content = self._content()
        files = {self._NAMES.json: (json_text(content) + "\n").encode()}
        if report:
            from jackup.reporting.files import document_files

            files |= document_files(self._document(content), self._NAMES)
        return Files(files, stale=self._NAMES.drawn)

    def _repr_html_(self) -> str:
        from jackup.reporting.files import notebook_html

        return notebook_html(document_of(self))


def document_of(result: ReportedResult) -> "Document":
    return result._document(result._content())
