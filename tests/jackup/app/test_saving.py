"""No edit is lost, and nothing is overwritten unawares."""

import pytest

from jackup.app.study.draft import StudyDraft
from jackup.app.study.folder import StudyFolder
from jackup.errors import InputError

TEXT = b"# mine\r\nname: A   # short\r\nseed: 1\r\n"


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "study.yaml").write_bytes(TEXT)
    return path


def test_edits_outlast_the_app_and_reach_the_file_only_when_saved(file):
    StudyDraft(file).change({("seed",): 2})
    assert file.read_bytes() == TEXT
    (again := StudyDraft(file)).save()
    assert file.read_bytes() == TEXT.replace(b"seed: 1", b"seed: 2")
    assert again.is_saved and not file.with_name("study.unsaved.yaml").exists()


def test_a_file_that_was_changed_meanwhile_is_never_overwritten_even_after_a_restart(file):
    (draft := StudyDraft(file)).change({("seed",): 2})
    file.write_bytes(theirs := TEXT + b"lifetimes: 5\r\n")
    for each in (draft, StudyDraft(file)):
        each.follow_the_file()
        with pytest.raises(InputError, match="changed by something else"):
            each.save()
    assert "seed: 2" in file.with_name(draft.save_copy()).read_text()
    assert file.read_bytes() == theirs


def test_a_file_that_appears_meanwhile_is_not_overwritten(tmp_path):
    (draft := StudyDraft(tmp_path)).replace("name: B\n")
    (tmp_path / "study.yaml").write_bytes(TEXT)
    with pytest.raises(InputError, match="changed by something else"):
        draft.save()


def test_with_no_edits_the_app_follows_the_file(file):
    draft = StudyDraft(file)
    file.write_text("name: B\n")
    draft.follow_the_file()
    assert (draft.content, draft.has_conflict) == ({"name": "B"}, False)


def test_typing_in_one_field_is_undone_at_once(file):
    draft = StudyDraft(file)
    for seed in (2, 23):
        draft.change({("seed",): seed})
    draft.undo()
    assert (draft.content["seed"], draft.is_saved, draft.can_undo) == (1, True, False)


@pytest.mark.parametrize("name", ["../x.csv", "{outside}", "link.csv", "a/../../x.csv", "a\0b", "."])
def test_no_name_leads_out_of_the_folder(tmp_path, name):
    (inside := tmp_path / "farm").mkdir()
    (inside / "link.csv").symlink_to(outside := tmp_path / "x.csv")
    with pytest.raises(InputError):
        StudyFolder(inside).write(name.format(outside=outside), b"x")
    assert not outside.exists()
