"""The whole path through `jackup app`, in a real browser. `make test-app` runs it, and `make test` doesn't."""

import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from io import BytesIO

import numpy as np
import openpyxl
import pandas as pd
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 768, "height": 1024}
MARKUP = "<img src=x onerror=alert(1)>"
LOG = (
    "turbine,component,failed,restored\nT1,gearbox,2021-03-04,2021-07-01\nT2,HSS unit,2022-05-06,2022-09-01\n"
)
JACKUP = [sys.executable, "-m", "jackup"]
PATIENCE_MS = 240_000  # the simulator may have to be compiled


@contextmanager
def serving(folder):
    """Gives the address. It ends as a crash would."""
    with subprocess.Popen(
        [*JACKUP, "app", "--no-browser"], cwd=folder, stdout=subprocess.PIPE, text=True
    ) as app:
        try:
            yield app.stdout.readline().strip()
        finally:
            app.kill()


def weather_file():
    times, rng = pd.date_range("2020-01-01", "2022-01-01", freq="3h"), np.random.default_rng(1)
    storms = np.convolve(rng.standard_normal(len(times)), np.ones(25) / 5, "same")
    readings = {
        "time": times,
        "wind speed (m/s)": 8 * np.exp(storms / 3),
        "Hs (m)": 1.3 * np.exp(storms / 2.5),
    }
    content = pd.DataFrame(readings).to_csv(index=False, float_format="%.2f")
    return {"name": "sea.csv", "mimeType": "text/csv", "buffer": content.encode()}


def press(page, role, name):
    """By keyboard."""
    page.get_by_role(role, name=name, exact=True).first.press("Enter")
    if role == "link":
        expect(page.locator("[aria-current]").last).to_have_text(name)


def enter(page, label, text):
    (field := page.get_by_role("textbox", name=label, exact=True)).fill(text)
    field.press("Tab")
    return field


def check_fits(page):
    for size in (TABLET, LAPTOP):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def describe(page):
    page.get_by_text("300 MW North Sea farm", exact=True).wait_for()
    for _ in range(3):  # the link that skips the heading, and the first example
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    rate = enter(page, "Discount rate", "six")
    expect(rate).to_have_attribute("aria-invalid", "true")
    enter(page, "Discount rate", "5%")
    expect(rate).to_have_value("0.05")
    enter(page, "Name", MARKUP)
    page.get_by_role("checkbox", name="more settings").last.press("Space")
    enter(page, "Inflation", "0.02")
    check_fits(page)
    page.get_by_role("textbox", name="Lifetimes to simulate").fill("90")  # and never left
    page.reload()
    expect(page.get_by_role("textbox", name="Lifetimes to simulate")).to_have_value("90")
    expect(page.locator(".study b")).to_have_text(MARKUP)


def upload(page):
    press(page, "link", "Weather and log")
    page.locator("[data-upload=weather]").set_input_files(weather_file())
    expect(page.get_by_text("1 January 2020 to 1 January 2022")).to_be_visible()
    page.locator("[data-upload=log]").set_input_files(
        {"name": "log.csv", "mimeType": "text/csv", "buffer": LOG.encode()}
    )
    expect(page.get_by_text("Pick a failure mode for 1 component")).to_be_visible()
    page.get_by_label("Failure mode of HSS unit").select_option(label="Major component")
    expect(page.locator(".badge")).to_have_count(0)
    check_fits(page)


def run(page):
    press(page, "button", "Run")
    page.locator("#answer.full").wait_for()
    page.locator(".stack [data-tip*='P90']").first.hover()
    expect(page.locator("#tip")).to_contain_text("bad case (P90): £")
    page.get_by_role("group", name="The risk profile").press("ArrowRight")
    expect(page.locator("#tip")).to_contain_text("of lifetimes cost £")
    check_fits(page)
    press(page, "button", "Pin to compare")
    expect(page.locator("#notice")).to_contain_text("Pinned as A")
    return {
        each.get_attribute("data-key"): each.get_attribute("value") for each in page.locator("data").all()
    }


def slide(page):
    press(page, "link", "What if")
    expect(page.locator(".flip").first).to_be_visible()
    before = page.locator("#choice").inner_text()
    page.get_by_role("slider", name="Electricity price", exact=True).press("End")
    expect(page.locator("#unsimulated")).to_be_visible()
    expect(page.locator("#choice")).not_to_have_text(before)
    check_fits(page)
    press(page, "button", "Pin to compare")
    expect(page.locator("#notice")).to_contain_text("Pinned as B")
    press(page, "link", "Compare")
    expect(page.locator("#inputs")).to_contain_text("£480 per MWh")


def downloaded(page, name):
    with page.expect_download() as download:
        page.locator(f"[data-download='{name}']").press("Enter")
    return download.value.path().read_bytes()


def test_from_an_example_to_the_same_numbers_on_the_command_line(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "needs chromium on PATH"
    expect.set_options(timeout=60_000)
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium, args=QUIET).new_page(viewport=LAPTOP)
        page.set_default_timeout(PATIENCE_MS)
        faults, asked = [], []
        for kind in ("pageerror", "dialog", "console"):
            page.on(kind, lambda event: faults.append(str(event)))
        page.on("request", lambda request: asked.append(request.url.removeprefix("blob:")))
        with serving(tmp_path) as address:
            page.goto(address)
            describe(page)
            upload(page)
            shown = run(page)
            slide(page)
            press(page, "link", "Take it away")
            press(page, "button", "Save")
            expect(page.locator("#saved")).to_have_text("study.yaml · saved")
            files = {
                name: downloaded(page, name)
                for name in ("study.yaml", "report.html", "results.xlsx", "results.json")
            }
            assert faults == []
        expect(page.locator("#offline")).to_be_visible()
    assert {url for url in asked if not url.startswith(address.partition("?")[0])} == set()

    assert files["study.yaml"] == (tmp_path / "study.yaml").read_bytes()
    assert b"discount_rate: 0.05               # real and yearly" in files["study.yaml"]
    assert b"&lt;img" in files["report.html"]
    assert "Budget" in openpyxl.load_workbook(BytesIO(files["results.xlsx"])).sheetnames
    done = subprocess.run(
        [*JACKUP, "decide", tmp_path / "study.yaml", "--json"], cwd=tmp_path, capture_output=True, check=True
    )
    result = json.loads(done.stdout)
    assert json.loads(files["results.json"]) == result
    assert (
        float(shown["recommendation.expected_cost.mean"]) == result["recommendation"]["expected_cost"]["mean"]
    )
