"""Make the screenshots in docs/images, from the demo.

This needs Chromium on the path. Run it with `make screenshots`.
"""

import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from playwright.sync_api import Page, ViewportSize, sync_playwright

from tests.browsing import LOOPBACK_ONLY
from tests.running import Site

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
DESKTOP = ViewportSize(width=1440, height=820)
PHONE = ViewportSize(width=390, height=760)
LONG_PHONE = ViewportSize(width=390, height=1100)

SPREADSHEET = b"""Hospital,ED status,ICU beds free,ICU beds total,Med/surg beds free
Thimbleton Community Hospital,Open,3,10,12
Marrowgate Regional,Red alert,0,22,9
Bramblewick General,Diversion,2,36,41
"""
FAULTY_HAVE = b"""<HospitalStatus xmlns="urn:oasis:names:tc:emergency:EDXL:HAVE:1.0">
  <Hospital>
    <OrganizationInformation><OrganisationName>Mercy</OrganisationName></OrganizationInformation>
    <HospitalBedCapacityStatus><BedCapacity>
      <BedType>AdultICU</BedType>
      <Capacity><AvailableCount>twelve</AvailableCount></Capacity>
    </BedCapacity></HospitalBedCapacityStatus>
    <LastUpdateTime>2026-03-01T14:05:00Z</LastUpdateTime>
  </Hospital>
</HospitalStatus>
"""


def send_file(name: str, content: bytes) -> Callable[[Page], None]:
    """Return a step that chooses a file in the page's form, and submits it."""

    def send(page: Page) -> None:
        field = page.locator("input[type=file]")
        field.set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
        with page.expect_navigation():
            field.evaluate("input => input.form.requestSubmit()")

    return send


class Screenshot(NamedTuple):
    user: str
    path: str
    size: ViewportSize = DESKTOP
    step: Callable[[Page], None] | None = None


SCREENSHOTS = {
    "board": Screenshot("commander", "/"),
    "incident": Screenshot("commander", "/incidents/1/"),
    "nearest": Screenshot("crew", "/nearest/?service=stroke&at=Richmond, VA", LONG_PHONE),
    "hospital": Screenshot("reporter", "/facilities/thimbleton/home/", PHONE),
    "import": Screenshot("admin", "/upload/", step=send_file("morning.csv", SPREADSHEET)),
    "validate": Screenshot("admin", "/validate/", step=send_file("status.xml", FAULTY_HAVE)),
    "api": Screenshot("admin", "/api/v1/docs"),
}


def main() -> None:
    """Start a demo, and save each screenshot."""
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        site = Site(Path(folder))
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--no-proxy-server", f"--host-resolver-rules={LOOPBACK_ONLY}"],
        )
        with site.serving("demo"):
            for name, (user, path, size, step) in SCREENSHOTS.items():
                page = browser.new_page(viewport=size)
                site.sign_in(page, user)
                response = page.goto(site.url + path)
                assert response
                assert response.ok, f"{path} answered {response.status}."
                if step:
                    step(page)
                page.wait_for_timeout(2000)  # The map and the live stream settle.
                page.screenshot(path=IMAGES / f"{name}.png")
                page.close()


if __name__ == "__main__":
    main()
