"""What another version of jackup left behind is never read."""

import pickle
import runpy
import shutil
from pathlib import Path

import pytest

from jackup.running import digests, saved
from jackup.shadowing import PACKAGES
from simulators.operations.batches import Threads
from simulators.operations.kernel import compiling, stage


@pytest.fixture
def source(tmp_path, monkeypatch):
    """Stands in for the installed packages. Every batch is saved."""
    for package in PACKAGES:
        (tmp_path / package).mkdir()
        (tmp_path / package / "a.py").write_text("x = 1\n")
    monkeypatch.setattr(digests, "HOME", str(tmp_path))
    monkeypatch.setattr(saved, "build", digests.build.__wrapped__)
    monkeypatch.setattr(saved, "SAVE_AFTER_SECONDS", 0)
    monkeypatch.setenv("JACKUP_CACHE", str(tmp_path / "cache"))
    return tmp_path


def resumes():
    """Whether a batch is taken from the cache, in a run that is never cleared up after."""
    told = []
    with saved.Saving(Threads(1), lambda: told.append(True)).open(lambda batch: sum(batch)) as submit:
        assert submit(range(4))() == 6
    return bool(told)


@pytest.mark.parametrize("package", PACKAGES)
@pytest.mark.parametrize("change", ["edit", "move"])
def test_batches_of_other_code_with_the_same_version_are_not_unpickled(source, monkeypatch, package, change):
    assert (resumes(), resumes()) == (False, True)
    if change == "edit":
        (source / package / "a.py").write_text("x = 2\n")
    else:
        (source / package / "a.py").rename(source / package / "b.py")
    monkeypatch.setattr(pickle, "loads", lambda _: pytest.fail("a stale batch was read"))
    assert not resumes()


def test_the_kernel_is_cached_under_a_digest_of_all_its_files(tmp_path, monkeypatch):
    digest = compiling.source_digest()
    assert digest in stage.run_stage.py_func.__qualname__
    copy = shutil.copytree(
        Path(stage.__file__).parent, tmp_path / "kernel", ignore=lambda *_: ["__pycache__"]
    )
    monkeypatch.setattr(compiling, "KERNEL_FOLDER", copy)
    seen = {compiling.source_digest()}
    assert seen == {digest}
    for file in (files := list(copy.rglob("*.py"))):
        file.write_bytes(file.read_bytes() + b"#")
        seen.add(compiling.source_digest())
    assert len(seen) == len(files) + 1


def test_code_compiled_under_another_digest_is_not_used(tmp_path, monkeypatch):
    """The constant stands for one in another of the kernel's files, which numba's own cache doesn't watch."""
    (tmp_path / "kernel.py").write_text("def entry_point():\n    return CONSTANT\n")

    def run(digest, constant):
        monkeypatch.setattr(compiling, "source_digest", lambda: digest)
        module = runpy.run_path(str(tmp_path / "kernel.py"), {"CONSTANT": constant}, run_name=__name__)
        module["entry_point"].__globals__.update(module)
        kernel = compiling.cached(module["entry_point"])
        return kernel(), bool(kernel.stats.cache_hits)

    assert [run("old", 1), run("new", 2), run("old", 3)] == [(1, False), (2, False), (1, True)]
