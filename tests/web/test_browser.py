"""The page in Chromium, against a communicator that types from synthetic EEG."""

import os
import re
import shutil
import signal
import threading
from contextlib import closing

import pytest
from playwright.sync_api import expect, sync_playwright

from steadyspell.communicator.contract import Incoming, Question
from steadyspell.layouts.contract import Call
from steadyspell.quality.advice import SOME_LOST
from steadyspell.quality.contract import SignalQuality
from steadyspell.screen.scene import Pressed
from steadyspell.storage.settings_file import change_setting
from steadyspell.web.address import Site
from steadyspell.web.conversation import BATCH
from steadyspell.web.pairing import Pairing
from steadyspell.web.store import open_chat
from tests.web.bed import RunningBed
from tests.web.client import AWKWARD, fill_conversation, free_port, paired
from tests.web.waiting import PATIENCE_S, until

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
COUNT_NOTES = """
    window.notes = 0;
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when) { window.notes++; start.call(this, when); };
"""

expect.set_options(timeout=PATIENCE_S * 1000)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    with closing(browser.new_context(viewport={"width": 390, "height": 800})) as context:
        context.set_default_timeout(PATIENCE_S * 1000)
        page, faults = context.new_page(), []
        page.add_init_script(COUNT_NOTES)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: "//127.0.0.1:" in request.url or faults.append(request.url))
        yield page
        assert faults == []


@pytest.fixture
def running():
    change_setting("name", "Maria")
    with closing(RunningBed(Site("127.0.0.1", free_port()))) as running:
        yield running


def notices(running):
    return " | ".join(notice.text for notice in running.bed.scene.notices)


def pair(page, running):
    """As a carer with no touch screen does it, by the line that a new communicator shows."""
    url, code = until(lambda: re.search(r"open (\S+) and enter ([\d ]{7})", notices(running))).groups()
    page.goto(url)
    page.get_by_label("Your name").fill("Ana")
    page.get_by_label("Pairing code").fill(code)
    page.get_by_role("button", name="Pair").click()
    expect(page.locator("#state")).to_have_text("Connected")


def open_page(page, server):
    """Against the server alone, where no loop is needed."""
    phone = paired(server.port)
    url = f"http://127.0.0.1:{server.port}"
    page.context.add_cookies([{"name": f"steadyspell-{server.port}", "value": phone.token, "url": url}])
    page.goto(url)
    return phone


def write(page, text, button="Send"):
    page.get_by_label("Your message").fill(text)
    page.get_by_role("button", name=button).click()


def words(page):
    return page.locator("#conversation .words")


def test_pairing_chat_questions_and_calls(page, running):
    bed = running.bed
    pair(page, running)
    expect(page.get_by_role("heading", level=1)).to_have_text("Maria")

    running.do(lambda bed: bed.type("hello there"))
    expect(page.locator("#draft")).to_be_hidden()
    running.do(lambda bed: bed.send("hello there"))
    expect(words(page)).to_have_text([re.compile("hello there", re.IGNORECASE)])

    write(page, "Hello, Mum")
    until(lambda: bed.scene.incoming == "Ana: Hello, Mum")
    expect(page.get_by_text("Shown at the bed")).to_be_visible()

    write(page, "Tea?", "Ask yes or no")
    until(lambda: "Tea?" in bed.scene.view.title)
    running.do(lambda bed: bed.choose("Yes"))
    expect(page.locator("#conversation .bed").last).to_contain_text("Tea?Yes")

    notes = page.evaluate("notes")
    running.do(lambda bed: bed.bring_about(Call))
    expect(page.get_by_role("alert")).to_contain_text(re.compile("Maria.? is calling"))
    until(lambda: page.evaluate("notes") >= notes + 12, "a tune that repeats")
    page.get_by_role("button", name="Acknowledge").click()
    until(lambda: "acknowledged by Ana" in notices(running))
    expect(page.get_by_role("alert")).not_to_contain_text("calling")
    expect(page.locator("#conversation .note")).to_contain_text(["Called for help", "Acknowledged by Ana"])


def test_the_qr_link_editing_and_leave_to_watch(page, running):
    bed = running.bed
    until(lambda: "To pair" in notices(running))
    first = notices(running)
    bed.communicator.post(Pressed("key:p"))
    card = until(lambda: (card := bed.scene.card) and card.qr_rows and card.title[-7:] not in first and card)
    url = re.search(r"http\S+", card.paragraphs[1])[0]
    page.goto(f"{url}/#{card.title[-7:].replace(' ', '')}")
    page.keyboard.type("Ana\n")
    until(lambda: bed.scene.card is None)

    page.get_by_role("button", name="Signal").click()
    expect(page.locator("#electrodes li")).to_have_count(len(bed.session.eeg.channels))

    page.get_by_role("button", name="Phrases").click()
    page.get_by_label("Phrase 1", exact=True).fill("Open the window")
    page.keyboard.press("Enter")
    until(lambda: "Open the window" in dict(bed.session.layout.library.topics)["Needs"])
    page.get_by_role("combobox", name="Page").select_option(label="New page…")
    page.get_by_label("Name of the new page").fill("Music")
    page.get_by_label("New phrase").fill("Louder")
    page.get_by_role("button", name="Add").click()
    until(lambda: dict(bed.session.layout.library.topics).get("Music") == ("Louder",))

    page.get_by_role("button", name="Settings").click()
    page.get_by_role("slider", name="Brightness").fill("0.5")
    until(lambda: bed.scene.brightness == 0.5)

    running.do(lambda bed: bed.type("half"))
    page.get_by_role("button", name="Ask to see typing").click()
    until(lambda: "while you type" in bed.scene.view.title)
    expect(page.locator("#draft")).to_be_hidden()
    running.do(lambda bed: bed.choose("Yes"))
    expect(page.locator("#draft")).to_contain_text("half", ignore_case=True)
    assert len(bed.events(Question)) == 1


def test_the_page_warns_of_a_stopped_loop_and_of_a_lost_device(page, running):
    pair(page, running)
    alert, freed = page.get_by_role("alert"), threading.Event()
    running.begin(lambda _: freed.wait(PATIENCE_S))
    expect(alert).to_contain_text("The communicator has stopped")
    freed.set()
    expect(alert).to_be_empty()

    # A frozen server leaves the socket open, as a power cut or a lost network does.
    server, notes = running.bed.web.server.process.pid, page.evaluate("notes")
    os.kill(server, signal.SIGSTOP)
    write(page, "Are you there?")
    write(page, "Hello?")
    running.do(lambda bed: bed.send("yes"))
    expect(alert).to_contain_text("Connection to the bed lost")
    expect(page).to_have_title(re.compile("lost"))
    expect(page.locator("#unsent .words")).to_have_text(["Are you there?", "Hello?"])
    until(lambda: page.evaluate("notes") > notes, "a tune")

    os.kill(server, signal.SIGKILL)
    expect(alert).to_be_empty()
    expect(words(page)).to_have_count(3)
    until(lambda: len(running.bed.events(Incoming)) >= 2)
    assert [message.text for message in running.bed.events(Incoming)] == ["Are you there?", "Hello?"]


def test_markup_emoji_and_right_to_left_text_stay_text(page, server):
    change_setting("name", "<i>M</i>")
    phone = open_page(page, server)
    for text in AWKWARD:
        write(page, text)
        until(lambda text=text: phone.texts()[-1:] == [text])
        server.store("message", text)
    expect(words(page)).to_have_count(2 * len(AWKWARD))
    assert words(page).all_inner_texts() == [text for text in AWKWARD for _ in range(2)]
    assert page.locator("main img, main script, body i").count() == 0
    assert page.title() != "x"
    directions = words(page).evaluate_all("all => all.map((each) => getComputedStyle(each).direction)")
    assert directions == ["ltr"] * 4 + ["rtl"] * 2 + ["ltr"] * 2
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_an_unsent_message_outlives_the_page(page, server):
    phone = open_page(page, server)
    page.route("**/api/messages", lambda route: route.abort())
    write(page, "Back soon")
    page.reload()
    expect(page.locator("#unsent .words")).to_have_text(["Back soon"])
    page.unroute("**/api/messages")
    expect(words(page)).to_have_text(["Back soon"])
    expect(page.locator("#unsent li")).to_have_count(0)
    assert phone.texts() == ["Back soon"]


def test_a_long_conversation_opens_at_its_end_and_goes_back_on_request(page, server):
    texts = fill_conversation(BATCH + 5)
    open_page(page, server)
    expect(words(page)).to_have_count(BATCH)
    expect(words(page).last).to_be_in_viewport()
    page.get_by_role("button", name="Show earlier messages").click()
    server.store("message", "newest")
    expect(words(page)).to_have_text([*texts, "newest"])
    expect(words(page).last).not_to_be_in_viewport()


def test_a_revoked_page_goes_back_to_pairing(page, server):
    open_page(page, server)
    expect(page.get_by_text("No messages yet")).to_be_visible()
    pairing = Pairing(open_chat()[0])
    pairing.revoke(*pairing.devices())
    expect(page.get_by_label("Pairing code")).to_be_visible()


def test_every_control_has_a_name_and_is_reached_by_keyboard(page, server, monkeypatch):
    monkeypatch.setattr("steadyspell.web.server.hub.STOPPED_AFTER_S", 1000)
    server.report(alarms=[{"kind": "technical", "reason": "No signal"}])
    phone = open_page(page, server)
    page.get_by_label("Your message").press_sequentially("By keyboard\n")
    until(lambda: phone.texts() == ["By keyboard"])
    server.store("message", "Read this out")
    expect(page.locator("[aria-live=polite]")).to_have_text("Bedside: Read this out")
    expect(page.locator("#sound")).to_be_hidden()

    inspector = page.context.new_cdp_session(page)
    roles = {"button", "textbox", "combobox", "checkbox", "slider", "spinbutton", "link"}
    for tab, loaded in [("Messages", "#text"), ("Phrases", "#phrase-list li"), ("Settings", "#devices li")]:
        page.get_by_role("button", name=tab, exact=True).press("Enter")
        expect(page.locator(loaded).first).to_be_visible()
        tree = inspector.send("Accessibility.getFullAXTree")["nodes"]
        names = [node["name"]["value"] for node in tree if node.get("role", {}).get("value") in roles]
        assert len(names) >= 8
        assert all(re.search("[a-z]{2}", name) for name in names), names

        controls = page.locator(":is(button, input, select, textarea, a):visible:not(:disabled)")
        page.evaluate("addEventListener('focusin', (event) => (event.target.reached = true))")
        for _ in range(controls.count() + 4):
            page.keyboard.press("Tab")
        assert (
            controls.evaluate_all("all => all.filter((each) => !each.reached).map((e) => e.outerHTML)") == []
        )


def test_lost_samples_are_told_on_the_page(page, running):
    pair(page, running)
    page.get_by_role("button", name="Signal").click()
    expect(page.locator("#electrodes li").first).to_contain_text("good", ignore_case=True)
    running.bed.communicator.post(SignalQuality(advice=SOME_LOST, losses="some"))
    expect(page.locator("#state")).to_have_text("Check the EEG")
    expect(page.get_by_text(SOME_LOST)).to_be_visible()
