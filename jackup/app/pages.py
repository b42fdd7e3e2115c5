"""Filling the templates. Every text that comes from a user is escaped by them."""

import hashlib
import json
from functools import cache
from typing import Any, NamedTuple

from jinja2 import Environment

from jackup.app.session import Session
from jackup.app.study.checking import as_a_sentence, plainly
from jackup.app.study.forms import FormField, key_words
from jackup.app.study.uploads import UPLOADS, examples
from jackup.app.views import pins
from jackup.app.views.advice import advice_of
from jackup.app.views.inputs import inputs_of
from jackup.labels import label_of
from jackup.readers.mistakes import Key
from jackup.reporting.templating import templates_of
from jackup.words import counted

PAGES = {
    "farm": "Describe the farm",
    "advice": "Advice",
    "what-if": "What if",
    "compare": "Compare",
    "take-away": "Take it away",
}
_BASICS, _FILES, _START = "basics", "files", "start"


class FormPart(NamedTuple):
    name: str
    title: str
    fields: list[FormField]

    @property
    def mistakes(self) -> int:
        return sum(len(each.mistakes) for field in self.fields for each in field.walk())


def field_id(key: Key) -> str:
    return "f" + hashlib.sha256(json.dumps(key).encode()).hexdigest()[:10]


def page_html(session: Session, page: str, part: str) -> str:
    draft, parts = session.draft, _parts(session.form)
    if not draft.text:
        page, part = "farm", _START
    current = next((each for each in parts if each.name == part), parts[0])
    homes = {field.key: each.name for each in parts for field in each.fields}

    def link(field: FormField) -> str:
        """To where its mistakes are mended."""
        if field.key[-1] in ("log", "record"):
            return f"/farm/{_FILES}"
        return f"/farm/{homes.get(field.key[:1], _BASICS)}#{field_id(field.key)}"

    shown: dict[str, Any] = {
        "session": session,
        "revision": session.revision,  # before the rest, so that a run that ends meanwhile is noticed
        "draft": draft,
        "page": page,
        "parts": parts,
        "part": current,
        "link": link,
        "plainly": lambda message: as_a_sentence(plainly(draft, message)),
        "currency": str(draft.content.get("currency", "GBP")),
        "changed": pins.differences(session.run.settings, session.settings) if session.run else [],
    }
    if page == "farm" and current.name == _FILES:
        shown["inputs"] = inputs_of(draft, session.settings, session.previews)
    elif page == "advice":
        answer = session.answer
        shown |= {"answer": answer, "advice": answer and advice_of(answer.decision)}
    elif page == "what-if":
        what_if = session.what_if
        shown |= {"what_if": what_if, "has_rivals": what_if and len(what_if.repriced.choices) > 1}
    template = current.name if page == "farm" and not current.fields else page
    return _environment().get_template(f"{template}.html").render(shown)


def _parts(form: FormField) -> list[FormPart]:
    """Each block at the top of the study has a page of its own, and the single values share one."""
    basics = [field for field in form.inner if "value" in field.shapes or not field.forms]
    blocks = [
        FormPart(str(field.key[0]), field.title, [field]) for field in form.inner if field not in basics
    ]
    return [
        FormPart(_BASICS, "Basics", basics),
        FormPart(_FILES, "Weather and log", []),
        *blocks,
        FormPart(_START, "Start afresh", []),
    ]


@cache
def _environment() -> Environment:
    return templates_of(
        "jackup.app",
        pages=PAGES,
        uploads=UPLOADS,
        examples=examples,
        pinned=pins.pinned,
        differences=pins.differences,
        counted=counted,
        label_of=label_of,
        key_words=key_words,
        id_of=field_id,
        as_json=json.dumps,
    )
