"""Firefox has its own rules for the storage and the downloads of a file:// page."""

import json
import shutil

import pytest
from selenium.webdriver import ActionChains, Firefox, FirefoxOptions, FirefoxService, Keys
from selenium.webdriver.common.by import By

from tests.support.workers import wait_for
from tests.worker.reports.review.browsing import POSTS, decision, verdicts_in

DOWNLOADS = "downloads"
# Firefox's code for "save downloads in the folder that is given".
GIVEN_FOLDER = 2


@pytest.fixture
def start_firefox(tmp_path):
    """Each call closes the last Firefox, and starts one with the same profile."""
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    driver = shutil.which("geckodriver")
    if not (program and driver):
        pytest.skip("firefox and geckodriver are not both installed")
    (tmp_path / "profile").mkdir()
    (tmp_path / DOWNLOADS).mkdir()
    options = FirefoxOptions()
    options.binary_location = program
    for argument in ("-headless", "-profile", str(tmp_path / "profile")):
        options.add_argument(argument)
    options.set_preference("browser.download.folderList", GIVEN_FOLDER)
    options.set_preference("browser.download.dir", str(tmp_path / DOWNLOADS))
    # Users have this on, and the driver would turn it off.
    options.set_preference("security.fileuri.strict_origin_policy", True)
    # The page needs no network, so Firefox's own services get none.
    options.set_preference("network.dns.disabled", True)
    options.set_preference("network.proxy.type", 0)
    running = []

    def start():
        while running:
            running.pop().quit()
        running.append(Firefox(options, FirefoxService(driver)))
        return running[0]

    yield start
    for firefox in running:
        firefox.quit()


def type_keys(firefox, keys):
    ActionChains(firefox).send_keys(keys.replace("\n", Keys.ENTER)).perform()


def text_of(firefox, selector):
    return firefox.find_element(By.CSS_SELECTOR, selector).text


def click(firefox, selector):
    firefox.find_element(By.CSS_SELECTOR, selector).click()


def download(firefox, folder):
    """Moves the download out of the way of the next one, and returns its path."""
    click(firefox, "#download")
    path = folder / DOWNLOADS / "decisions.json"
    wait_for(lambda: path.exists() and path.stat().st_size, "the download")
    return path.replace(folder / "decisions.json")


def test_work_outlives_the_browser_and_its_download_steers_the_next_run(
    start_firefox, make_report, decided, cli, tmp_path
):
    address = make_report(POSTS)
    firefox = start_firefox()
    firefox.get(address)
    type_keys(firefox, "/hedache\nr/appt\nevisit\no")
    wait_for(lambda: "some nausia &amp; my appt" in text_of(firefox, "#rows"), "the unpacked post")
    click(firefox, "[data-view=sample]")
    type_keys(firefox, "aar")

    firefox = start_firefox()
    firefox.get(address)
    assert text_of(firefox, "#unsaved") == ""
    path = download(firefox, tmp_path)
    saved = json.loads(path.read_text())
    assert verdicts_in(saved) == {"hedache": "reject", "appt": "retype"}
    assert saved["precision"]["corrections"]["right"] == 2
    (post,) = cli("normalize", "--decisions", path, input="a hedache before my appt").posts
    assert post["normalized"] == "a hedache before my visit"

    firefox.get(make_report(POSTS, *decided(decision("hedache", "headache", "accept"))))
    assert "Conflict on hedache → headache" in text_of(firefox, "#notices")
    assert verdicts_in(json.loads(download(firefox, tmp_path).read_text())) == {"hedache": "accept", "appt": "retype"}

    # As the manual says, Firefox keeps the work of each path apart.
    firefox.get(shutil.copy(tmp_path / "report.html", tmp_path / "copy.html").as_uri())
    assert text_of(firefox, "#decided-count") == "1"
