"""A browser tab on the service, watched for what no page may do."""

import re
from urllib.parse import urljoin

from playwright.sync_api import expect

from tests.support.joints import as_csv, slab

EVERY_VERDICT = [
    slab(id="sound", storey="L1", kind="slab"),
    slab(id="weak", storey="L2", kind="slab", shear_kn=900),
    slab(id="mistyped", storey="L3", kind="slab", key_height_mm="abc"),
    slab(id="deep", storey="L4", kind="slab", key_depth_mm=150, bars=None, compression_kn=0),
    slab(id="unloaded", storey="L5", kind="slab", shear_kn=None),
    slab(id="torn", storey="L1", kind="wall", compression_kn=-900),
]


class Visit:
    """On leaving, fails for a console error, a dialog, or a request to another host."""

    def __init__(self, browser, address):
        self.address, self.faults, self.requests = address, [], []
        self.expected_errors = None  # a pattern; the browser itself logs each request that is refused
        self.page = browser.new_page()
        self.page.set_default_timeout(60_000)
        self.page.on("console", self._on_console)
        self.page.on("pageerror", self.faults.append)
        self.page.on("dialog", self._on_dialog)
        self.page.on("request", lambda request: self.requests.append(request.url))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.close()
        assert self.faults == []
        assert [url for url in self.requests if not url.startswith((f"{self.address}/", "data:", "blob:"))] == []

    def open(self, path):
        self.page.goto(urljoin(self.address, path))
        expect(self.page.locator("main")).not_to_have_attribute("aria-busy", "true")
        return self.page

    def button(self, name, within="body"):
        return self.page.locator(within).get_by_role("button", name=name, exact=True)

    def choose_file(self, label, name, content):
        content = as_csv(content).encode() if isinstance(content, list) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.get_by_label(label, exact=True).set_input_files(file)

    def download(self, button):
        """The file's name and content."""
        with self.page.expect_download() as started:
            button.click()
        return started.value.suggested_filename, started.value.path().read_bytes()

    def expect_rows(self, rows):
        """The table shows the first page of these results, in this order."""
        expect(self.page.locator("#results [role=status]").first).to_contain_text(f"of {len(rows):,} row")
        self.expect_page(rows[:25])

    def expect_page(self, rows):
        expect(self.page.locator(".results tbody td:last-child")).to_have_text([str(row["row"]) for row in rows])

    def expect_pictures(self, count):
        pictures = self.page.locator("img.picture")
        expect(pictures).to_have_count(count)
        assert all(each.evaluate("image => image.decode().then(() => image.naturalWidth)") for each in pictures.all())

    def _on_console(self, message):
        is_expected = self.expected_errors and re.search(self.expected_errors, message.text)
        if message.type in ("error", "warning") and not is_expected:
            self.faults.append(message.text)

    def _on_dialog(self, dialog):
        if dialog.type != "confirm":
            self.faults.append(dialog.message)
        dialog.accept()


def worst_first(rows):
    return sorted(rows, key=lambda row: -float(row["utilisation"]))


def joint_page(job, index=1):
    return f"{job['links']['page']}/results/{index}"
