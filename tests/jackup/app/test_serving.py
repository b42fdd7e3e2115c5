"""The app over HTTP, on a port of its own, with no browser. tests/browser drives it in Chromium."""

import http.client
import json
import socket
import threading
from types import SimpleNamespace
from urllib.parse import quote

import pytest

from jackup.app.runs import WARMING_UP
from jackup.app.session import Session
from jackup.app.study.draft import StudyDraft
from jackup.app.study.uploads import UPLOADS, UploadKind
from jackup.data import DATA

server = pytest.importorskip("jackup.app.server", reason="needs the extra `app`")

TOKEN = "a-token"
MARKUP = "<img src=x onerror=alert(1)>"
LOG = f"turbine,component,failed\nT1,gearbox,2021-03-04\nT2,{MARKUP},2022-05-06\n"


@pytest.fixture(scope="module")
def listening():
    """One server, which hands each request to the app of the test at hand."""
    current = SimpleNamespace()

    async def app(scope, receive, send):
        await current.app(scope, receive, send)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        current.port, running = listener.getsockname()[1], server.server_of(app)
        (thread := threading.Thread(target=running.run, args=[[listener]])).start()
        yield current
        running.should_exit = True
        thread.join()


class Client:
    def __init__(self, listening, folder):
        self.folder, self.port, self.session = folder, listening.port, Session(StudyDraft(folder))
        listening.app = server.web_app(self.session, self.port, TOKEN)

    def ask(self, path, body=None, **headers):
        headers = {"Cookie": f"jackup_{self.port}={TOKEN}"} | headers
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        sent = {name.replace("_", "-"): value.format(port=self.port) for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", path, body, sent)
        reply = connection.getresponse()
        reply.text = reply.read().decode(errors="replace")
        connection.close()
        return reply

    def do(self, action, key="", typed=""):
        key = key if isinstance(key, str) else json.dumps(key)
        return self.ask(f"/do/{action}", json.dumps({"key": key, "typed": typed}))

    def upload(self, kind, name, content, site=""):
        return self.ask(f"/upload/{kind}?name={quote(name)}&site={site}", content.encode())

    @property
    def mistakes(self):
        self.ask("/status")
        return {field.spelt: message for field, message in self.session.mistakes}


@pytest.fixture
def empty(listening, tmp_path):
    (tmp_path / "farm").mkdir()
    return Client(listening, tmp_path / "farm")


@pytest.fixture
def app(empty):
    empty.session.draft.replace(
        (DATA / "case_study.yaml").read_text("utf-8").replace("lifetimes: 1000", "lifetimes: 6")
    )
    return empty


@pytest.mark.parametrize(
    "path", ["/", "/static/app.js", "/status", "/download/study.yaml", "/x/y/z", "/?token=b"]
)
def test_nothing_is_served_without_the_token(empty, path):
    reply = empty.ask(path, Cookie="jackup_{port}=b")
    assert (reply.status, reply.getheader("set-cookie")) == (403, None)


def test_the_token_sets_a_cookie_that_scripts_and_other_sites_cannot_use(empty):
    reply = empty.ask(f"/?token={TOKEN}", Cookie="")
    assert reply.status == 200 and TOKEN not in reply.text
    assert reply.getheader("set-cookie").startswith(f"jackup_{empty.port}={TOKEN}; HttpOnly; SameSite=Strict")
    assert "default-src 'none'; script-src 'self';" in reply.getheader("content-security-policy")


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example:{port}"},
        {"Host": "127.0.0.1.other.example:{port}"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(empty, headers):
    assert empty.ask(f"/do/example?token={TOKEN}", '{"key": "case_study"}', **headers).status == 403
    assert list(empty.folder.iterdir()) == []


def test_another_sites_page_cannot_use_the_cookie_and_there_is_no_websocket(empty):
    assert empty.ask("/", Sec_Fetch_Site="same-site").status == 403
    assert empty.ask("/", Cookie="", Connection="Upgrade", Upgrade="websocket").status == 403
    assert empty.ask("/", Origin="http://127.0.0.1:{port}", Sec_Fetch_Site="same-origin").status == 200


def test_a_study_cannot_name_a_file_elsewhere(app, tmp_path):
    (tmp_path / "private.csv").write_text("confidential,column\n1,2\n")
    text = app.session.draft.text.replace("record: nora10", "record: ../private.csv")
    text = text.replace("power_curve: nrel_5mw", f"power_curve: {tmp_path / 'private.csv'}")
    app.upload("study", "theirs.yaml", text)
    assert ["outside the study's folder" in message for message in app.mistakes.values()] == [True, True]
    app.do("run")
    assert app.session.run is None and "confidential" not in app.ask("/farm/files").text
    assert app.ask("/download/..%2Fprivate.csv").status != 200


def test_an_upload_stays_in_the_folder_overwrites_nothing_and_is_held_to_its_limit(app, monkeypatch):
    (app.folder / "log.csv").write_text("mine")
    assert app.upload("log", "../../log.csv", LOG).status == 200
    assert (app.folder / "log.csv").read_text() == "mine" and (app.folder / "log-2.csv").read_text() == LOG
    assert "isn't read here" in app.upload("log", "jackup.py", LOG).text
    monkeypatch.setitem(UPLOADS, "log", UploadKind(1e-5, (".csv",)))
    assert "the limit" in app.upload("log", "big.csv", LOG).text
    assert (
        "the limit" in app.ask("/upload/log?name=big.csv", iter([LOG.encode()])).text
    )  # of no stated length
    assert sorted(file.name for file in app.folder.rglob("*.csv")) == ["log-2.csv", "log.csv"]


def test_a_logs_components_are_matched_to_modes_and_stay_text(app):
    app.do("set", ["commissioned"], "2020-01-01")
    app.upload("log", "log.csv", LOG)
    page = app.ask("/farm/files").text
    assert "Pick a failure mode for 1 component" in page and "&lt;img" in page and MARKUP not in page
    app.do("match", MARKUP, "major_component")
    assert (
        app.mistakes == {} and app.session.findings.study.failures["major_component"].components[-1] == MARKUP
    )


def test_a_record_of_ones_own_is_not_scaled_as_the_examples_was(app):
    reply = app.upload("weather", "sea.csv", "time,wind,hs\n2020-01-01 00:00,5,1\n", "north_sea")
    assert "wave scale" in reply.text
    assert app.session.draft.content["sites"]["north_sea"]["weather"] == {
        "record": "sea.csv",
        "model": "resample",
    }


def test_a_hire_of_another_kind_keeps_what_applies_and_asks_for_the_rest(app):
    app.do("set", ["strategies", "batch_repair", "vessels", "jackup", "hire"], "campaign")
    assert app.session.draft.content["strategies"]["batch_repair"]["vessels"]["jackup"] == {
        "hire": "campaign"
    }
    assert app.mistakes["strategies.batch_repair.vessels.jackup.days"] == "This is needed."


def test_an_answer_is_shown_only_for_the_study_that_it_is_of(app):
    app.do("set", ["strategies", "purchase", "label"], MARKUP)
    app.do("run")
    app.session.run.thread.join()
    app.do("pin", "advice")
    app.do("slide", "0", "0.5")
    app.do("pin", "what-if")
    pages = {page: app.ask(f"/{page}").text for page in ("advice", "what-if", "compare", "farm/strategies")}
    assert all("&lt;img" in text and MARKUP not in text for text in pages.values())
    cost = app.session.answer.decision.reprice({"electricity_price": 0.5}).cost
    assert f'value="{cost}"' in pages["what-if"] and "£60 per MWh" in pages["compare"]

    app.do("set", ["sites", "north_sea", "turbines"], "61")
    for page in ("advice", "what-if", "take-away"):
        assert "needs a new simulation" in (text := app.ask(f"/{page}").text) and "£" not in text
    assert [app.ask("/download/report.html").status, app.do("slide", "0", "2").status] == [400, 400]
    app.do("undo")
    assert "What to do now" in app.ask("/advice").text


def test_cancelling_does_not_wait_for_the_simulator_to_compile(app, monkeypatch):
    compiling, compiled, passes = threading.Event(), threading.Event(), []

    def decide(study, *, lifetimes, progress, analysis):
        passes.append((lifetimes, analysis))
        progress("Compiling the simulator", 0)
        compiling.set()
        compiled.wait()
        progress("Simulating", 0)

    monkeypatch.setattr("jackup.app.runs.decide", decide)
    app.do("set", ["lifetimes"], "1000")
    app.do("run")
    compiling.wait()
    try:
        assert "first run only" in app.ask("/status").text
        app.do("cancel")
        assert "The run was cancelled" in app.ask("/advice").text
    finally:
        compiled.set()
    app.session.run.thread.join()
    assert passes == [(30, False)] and app.session.answer is None


def test_forms_do_not_wait_for_the_simulator_and_files_are_checked_once_it_is_ready(app):
    WARMING_UP.set()
    try:
        app.do("set", ["sites", "north_sea", "weather", "record"], "absent.csv")
        assert app.mistakes == {}
    finally:
        WARMING_UP.clear()
    assert list(app.mistakes) == ["sites.north_sea.weather.record"]


def test_a_run_that_fails_says_why(app, monkeypatch):
    def decide(*_, **__):
        raise MemoryError

    monkeypatch.setattr("jackup.app.runs.decide", decide)
    app.do("run")
    app.session.run.thread.join()
    assert "too little memory" in app.ask("/advice").text


def test_the_command_refuses_a_missing_study_and_a_port_in_use(cli, listening):
    assert "no such file" in cli("app", "absent.yaml", "--no-browser").err
    assert "can't be used" in cli("app", "--port", listening.port, "--no-browser").err


def test_one_slip_is_one_mistake_though_the_study_has_ranges(empty):
    empty.do("example", "operating_farm")
    empty.do("set", ["discount_rate"], "6")
    assert list(empty.mistakes) == ["discount_rate"]
