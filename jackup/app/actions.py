"""What a page can ask for. Each action takes the key or name that it is about, and what was typed."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple, cast

from jackup.app.session import Session
from jackup.app.study.editing import value_in
from jackup.app.study.forms import FormField, Shape
from jackup.app.study.uploads import names_in, start_from
from jackup.app.views import pins
from jackup.app.views.inputs import IGNORED, modes_in
from jackup.errors import InputError
from jackup.readers.mistakes import Key
from jackup.study.checks import component_key


class Done(NamedTuple):
    notice: str = ""
    go_to: str = ""  # another page
    focus: Key = ()


def _field(session: Session, key: str) -> FormField:
    for field in session.form.walk():
        if field.key and json.dumps(field.key) == key:
            return field
    raise InputError("that field is no longer in the study, which may have been changed in another tab.")


def _set(session: Session, key: str, typed: str) -> Done:
    field = _field(session, key)
    changes = {field.key: field.read(typed)}
    if any("const" in form and "enum" in form for form in field.forms):
        block = _field(session, json.dumps(field.key[:-1]))
        kept = block.kept_as(str(field.key[-1]), typed)
        changes |= {(*block.key, name): None for name in block.value if name not in kept}
    session.draft.change(changes)
    return Done()


def _shape(session: Session, key: str, typed: str) -> Done:
    field = _field(session, key)
    blank = field.blank(cast(Shape, typed) if typed in field.shapes else None)
    session.draft.change({field.key: None if blank == "" and not field.is_entry else blank})
    return Done(focus=field.key)


def _add(session: Session, key: str, typed: str) -> Done:
    field = _field(session, key)
    if field.shape not in ("named", "list"):
        raise InputError("nothing can be added there.")
    part = len(field.inner) if field.shape == "list" else typed.strip()
    if part == "" or any(entry.key[-1] == part for entry in field.inner):
        raise InputError(f"'{part}' is there already. Type another name." if part else "type its name first.")
    session.draft.change({(*field.key, part): field.blank_entry()})
    return Done(focus=(*field.key, part))


def _remove(session: Session, key: str, _: str) -> Done:
    field = _field(session, key)
    session.draft.change({field.key: None})
    return Done(f"Removed {field.title}. Undo brings it back.", focus=field.key[:-1])


def _match(session: Session, component: str, mode: str) -> Done:
    """Give a log's component to one failure mode, or to none."""
    content, changes = session.draft.content, {}
    lists: dict[Key, str] = {(*key, "components"): str(key[-1]) for key in modes_in(content)}
    for key, name in (lists | {("ignore_components",): IGNORED}).items():
        before = names_in(value_in(content, key))
        after: Any = [each for each in before if component_key(each) != component_key(component)]
        after += [component] * (name == mode and component_key(component) != component_key(mode))
        if after != before:
            changes[key] = after or None
    session.draft.change(changes)
    return Done()


def _example(session: Session, name: str, _: str) -> Done:
    start_from(session.draft, name)
    return Done(go_to="/farm")


def _run(session: Session, *_: str) -> Done:
    if session.mistakes:
        return Done(go_to="/advice")  # which lists them
    session.start()
    return Done(go_to="/advice")


def _cancel(session: Session, *_: str) -> Done:
    if session.run:
        session.run.cancel()
    return Done()


def _slide(session: Session, slider: str, typed: str) -> Done:
    if not (what_if := session.what_if):
        raise InputError("the study has changed, so the sliders need a new run.")
    what_if.move(slider, typed)
    return Done()


def _pin(session: Session, page: str, _: str) -> Done:
    if not (what_if := session.what_if):
        raise InputError("only a full answer for the study as it stands can be pinned. Run it first.")
    return Done(pins.pin(session.draft, what_if, session.settings, with_sliders=page == "what-if"))


def _unpin(session: Session, letter: str, _: str) -> Done:
    pins.unpin(session.draft, letter)
    return Done()


def _save(session: Session, *_: str) -> Done:
    session.draft.save()
    return Done(f"Saved {session.draft.name}.")


def _save_copy(session: Session, *_: str) -> Done:
    return Done(f"Saved your version as {session.draft.save_copy()}.")


def _discard(session: Session, *_: str) -> Done:
    session.draft.discard()
    return Done(f"Went back to {session.draft.name} as it is on disk. Undo brings your edits back.")


def _undo(session: Session, *_: str) -> Done:
    session.draft.undo()
    return Done("Undid the last change.")


ACTIONS: dict[str, Callable[[Session, str, str], Done]] = {
    "set": _set, "shape": _shape, "add": _add, "remove": _remove, "match": _match, "example": _example,
    "run": _run, "cancel": _cancel, "slide": _slide, "pin": _pin, "unpin": _unpin, "save": _save,
    "save-copy": _save_copy, "discard": _discard, "undo": _undo,
}  # fmt: skip
