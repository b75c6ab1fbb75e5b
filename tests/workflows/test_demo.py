import os
import re
import signal
import subprocess
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from autograder.errors import UserError
from autograder.workflows.demo import demo
from tests.reports.support import serious_faults
from tests.support import GRAVGRADE, ROOT


def test_one_page_leads_to_everything(browser, tmp_path):
    front = tmp_path / "my demo/index.html"
    with subprocess.Popen(
        [GRAVGRADE, "demo", "--serve", "--out", front.parent],
        cwd=ROOT / "tests/teaching/course",
        env=os.environ | {"BROWSER": "true"},  # a command that opens nothing
        stdout=subprocess.PIPE,
        text=True,
    ) as run:
        try:
            assert any(front.as_uri() in line for line in run.stdout)
            assert any("Ctrl+C" in line for line in run.stdout)
            page = browser.new_page()
            page.goto(front.as_uri())
            assert serious_faults(page) == []
            links = map(urlsplit, page.evaluate("[...document.links].map(link => link.href)"))
            files = [Path(url2pathname(link.path)) for link in links if link.scheme == "file"]
            assert [file for file in files if not file.is_file()] == []
            assert {"falls.ipynb", "report.html", "blank.html"} <= {file.name for file in files}

            page.get_by_role("link", name="The handout").click()
            assert page.get_by_alt_text("A stone above").evaluate("img => img.naturalWidth")
            assert serious_faults(page) == []
            page.go_back()
            page.get_by_role("link", name="The marking page").click()
            page.get_by_text("Guest").first.wait_for()
        finally:
            run.send_signal(signal.SIGTERM)
            run.communicate()
    assert run.returncode == 0
    text = front.read_text(encoding="utf-8")
    assert "http://" not in text
    assert re.search(r"gravgrade review .*my demo/results", text)


@pytest.mark.parametrize(("out", "words"), [(".", "holds other files"), ("mine", "is a file")])
def test_the_demo_deletes_nothing_but_its_own(mini, tmp_path, out, words):
    (tmp_path / "mine").touch()
    with pytest.raises(UserError, match=words):
        demo(mini, tmp_path / out, print)
    assert (tmp_path / "mine").exists()
