"""Works through a notebook in JupyterLab or JupyterLite, as a student would."""

import os
import re

from playwright.sync_api import expect

from tests.support import position


class NotebookPage:
    def __init__(self, page, notebook, seconds=90):
        """Wait for `notebook` to be open on the page, with its kernel."""
        page.set_default_timeout(1000 * seconds)
        expect.set_options(timeout=1000 * seconds)
        self.page, self._notebook = page, notebook
        self.cells = page.locator(".jp-Notebook .jp-Cell")
        expect(self.cells).to_have_count(len(notebook["cells"]))
        expect(page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")).to_be_attached()
        expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")  # it has answered

    def cell(self, text):
        """The first cell that held `text` in the handout."""
        return self.cells.nth(position(self._notebook, text))

    def type(self, text, typed):
        self.cell(text).locator(".jp-InputPrompt").click()
        self.page.keyboard.press("Enter")
        expect(self.cell(text).locator(".cm-focused")).to_be_attached()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(typed)

    def start(self, text):
        self.cell(text).click(position={"x": 40, "y": 12})
        self.page.keyboard.press("ControlOrMeta+Enter")

    def run(self, text, typed=None):
        """Run a code cell, after typing over it. Returns its output."""
        if typed:
            self.type(text, typed)
        prompt = self.cell(text).locator(".jp-InputPrompt")
        before = prompt.text_content() or "nothing"
        self.start(text)
        expect(prompt).to_have_text(re.compile(rf"^(?!{re.escape(before)})\[\d+\]"))
        return self.cell(text).locator(".jp-OutputArea")

    def menu(self, title, command):
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.page.locator(f'.lm-Menu-item[data-command="{command}"]').click()

    def save(self):
        self.page.keyboard.press("ControlOrMeta+s")
        expect(self.page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0)

    def picture(self, name, text):
        """With PICTURES set to a folder, keep a picture of a cell and what is around it."""
        if folder := os.environ.get("PICTURES"):
            self.cell(text).evaluate("cell => cell.scrollIntoView({block: 'center'})")
            self.page.wait_for_timeout(2000)
            self.page.screenshot(path=f"{folder}/{name}.png")
