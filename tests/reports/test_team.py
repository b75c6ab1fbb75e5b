"""Several markers, through the page's own routes, and once in a real browser."""

import csv
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from autograder.errors import UserError
from autograder.gradebook import Arrival, GradingRun, Run
from autograder.gradebook.team import CLAIM_SECONDS, TeamBook
from autograder.model import Identity, Passage, Result
from autograder.reports.marking import marking_app
from autograder.reports.publish import WHOLE_RUBRIC, publish
from autograder.reports.server import serve
from autograder.reports.similarity import SimilaritySearch
from benchmarks.marking import answer_text, check, mark_together
from tests.gradebook.support import RUBRIC, graded, inputs, make_book, with_rubric
from tests.reports.synthetic import BISECTION, GIVEN

OUTLINE = with_rubric(RUBRIC)


class Marker:
    """Asks what the page would ask."""

    def __init__(self, book, name, question="why"):
        self.client = marking_app(book, {name: name}, lambda: None).test_client()
        self.path, self.form = f"/{name}/questions/{question}", {}

    def look(self):
        return self.client.get(f"{self.path}?names").json

    def show(self, response):
        self.reply, self.form = response.json, response.json.get("form", {})
        return self.form.get("id")

    def next(self):
        return self.show(self.client.post(f"{self.path}/next", json={"id": self.form.get("id")}))

    def open(self, student):
        [handle] = [entry["id"] for entry in self.look()["entries"] if entry["name"] == student]
        self.show(self.client.get(f"{self.path}/answers/{handle}"))
        return self

    def give(self, points, **more):
        edit = self.form | {"points": points} | more
        return self.client.put(f"{self.path}/answers/{self.form['id']}", json=edit)


def class_of(root, texts, **options):
    return make_book(root, {s: graded(why=text) for s, text in texts.items()}, OUTLINE, **options)


def points(book, question="why"):
    return {grade.student: grade.marks[question].points for grade in book.grades()}


def begin_regrade(run, book):
    people = list(book.identities())
    arrivals = {person.student: Arrival() for person in people}
    run.begin(book.course(), OUTLINE, Run(checks="bundle"), people, arrivals, stale=arrivals)


def test_four_markers_lose_and_repeat_nothing_through_a_regrade_and_a_kill(browser, tmp_path):
    texts = {f"s{number}": answer_text(number) for number in range(24)}
    with class_of(tmp_path, texts) as book, GradingRun(book.directory, "orbits") as run:

        def finish(students):
            for student in students:
                run.record(student, Arrival(), inputs(), graded(why=texts[student]))
                time.sleep(0.2)

        with ThreadPoolExecutor(1) as thread:

            def start_regrade():
                begin_regrade(run, book)
                thread.submit(finish, list(texts)[1:])

            found = mark_together(browser, book.directory, start_regrade)
        finish(["s0"])
        check(book.directory, found["given"])
    assert found["during_regrade"] and len(set(found["given"].values())) == 4


def test_an_answer_is_held_by_one_marker_until_the_claim_expires(tmp_path, monkeypatch):
    with class_of(tmp_path, {"a": "It falls.", "b": "It falls.", "c": "It climbs."}) as book:
        ann, bo, cy = (Marker(book, name) for name in ("Ann", "Bo", "Cy"))
        assert ann.next() and bo.next() and cy.next() is None
        assert ann.reply["work"] != bo.reply["work"]
        assert Marker(book, "Ann").next() == ann.form["id"]  # as after a reload
        now = time.time()
        monkeypatch.setattr(time, "time", lambda: now + CLAIM_SECONDS / 2)
        bo.client.post(f"{bo.path}/claim", json={"id": bo.form["id"]})
        monkeypatch.setattr(time, "time", lambda: now + CLAIM_SECONDS + 1)
        assert cy.next() and cy.reply["work"].count("It falls") == ann.reply["work"].count(
            "It falls"
        )


@pytest.mark.parametrize("question", ["why", "speed"])
def test_a_clash_changes_nothing_and_a_repeated_save_counts_once(tmp_path, question):
    with class_of(tmp_path, {"a": "It falls."}) as book:
        ann, bo = (Marker(book, name, question).open("a") for name in ("Ann", "Bo"))
        assert [ann.give(2, text="Mine.").status_code for _ in range(2)] == [200, 200]
        clash = bo.give(1, text="No, mine.")
        assert (clash.status_code, clash.json["form"]["marker"]) == (409, "Ann")
        assert bo.give(None).status_code == 409
        publish(book)
        with (book.directory / "history.csv").open(encoding="utf-8-sig") as file:
            given = [(r["after"], r["marker"]) for r in csv.DictReader(file) if r["question"]]
        assert given == [("2", "Ann")]


def test_identical_answers_and_a_groups_work_are_marked_once(tmp_path):
    texts = {"a": "It falls.", "b": "It  falls.\n", "c": "It falls.", "d": "it Falls.", "e": ""}
    texts |= {"f": "", "g": "", "h": "See above.", "i": "See above.", "j": "It falls."}
    results = {student: graded(why=text) for student, text in texts.items()}
    results["h"].answers[0].elsewhere = [Passage(where="Cell 3", text="Right.", likely=False)]
    results["j"].files = ["proof.pdf"]
    people = [Identity(student=student, group="Apollo") for student in "ef"]
    with make_book(tmp_path, results, OUTLINE, people=people) as book:
        ann = Marker(book, "Ann")
        ann.open("c").give(0.5, also=[])
        for student in "aeh":
            ann.open(student).give(2)
        twos = [student for student, given in points(book).items() if given == 2]
        assert (twos, points(book)["c"]) == (list("abefh"), 0.5)
        undo = ann.open("a").form | {"back_to": ""}
        ann.client.post(f"{ann.path}/answers/{undo['id']}/undo", json=undo)
        assert [points(book)[student] for student in "abc"] == [None, None, 0.5]
        Marker(book, "Ann", "speed").open("f").give(1, text="Copied.")
        assert [s for s, given in points(book, "speed").items() if given == 1] == ["e", "f"]


def test_alike_answers_come_together(tmp_path):
    ideas = ["gravity weakens far away", "kinetic turns into potential", "drag from thin air"]
    with class_of(tmp_path, {f"s{n}": f"{ideas[n % 3]} {n}" for n in range(12)}) as book:
        order = [int(entry["name"][1:]) % 3 for entry in Marker(book, "Ann").look()["entries"]]
    assert [len(set(order[start : start + 4])) for start in (0, 4, 8)] == [1, 1, 1]


def test_a_groups_members_are_not_unusually_alike():
    def pairs(groups):
        search = SimilaritySearch(GIVEN)
        code = {student: [BISECTION, f"x = {student!r}" * (student == "b")] for student in groups}
        for student, group in groups.items():
            search.add(student, code[student], group)
        return [{side.student for side in pair.sides} for pair in search.pairs(code.get)[0]]

    assert pairs(dict.fromkeys("abc", "Apollo")) == []
    assert pairs(dict.fromkeys("acdefgh", "Apollo") | {"z": ""}) == [{"a", "z"}]


def test_a_regrade_hides_no_answer_and_its_failure_is_said(tmp_path):
    results = {"a": graded(), "b": graded(why="No."), "new": None}
    with make_book(tmp_path, results, OUTLINE) as book, GradingRun(book.directory, "orbits") as run:
        begin_regrade(run, book)
        run.record("b", Arrival(), inputs(), Result(status="grader_error", reason="Our bug."))
        ann = Marker(book, "Ann")
        states = {entry["name"]: entry["state"] for entry in ann.look()["entries"]}
        assert states == {"a": "waiting", "b": "waiting", "new": "ungraded"}
        assert "Our bug." in ann.open("b").reply["work"] and "No." in ann.reply["work"]
        assert "Not graded yet" in ann.open("new").reply["work"]
        ann.open("a").give(1)
        run.record("a", Arrival(), inputs(), graded())
        assert (book.grade("a").total, book.grade("a").flags) == (9, [])


def test_a_tick_under_an_outdated_rubric_is_refused_and_feedback_can_show_it_whole(tmp_path):
    with class_of(tmp_path, {"a": "It falls."}) as book:
        ann = Marker(book, "Ann").open("a")
        assert ann.give(1, items=[0], stamp="earlier").status_code == 409
        assert ann.give(1, items=[7]).status_code == 400
        ann.give(1, items=[0])
        for is_whole in (False, True):
            book.remember(WHOLE_RUBRIC, str(is_whole))
            publish(book)
            page = (book.directory / "feedback/a.html").read_text(encoding="utf-8")
            assert "is weaker" in page and ("curvature" in page) == is_whole


def test_links_last_until_renewed_and_a_proxy_must_be_named(tmp_path):
    with class_of(tmp_path, {"a": "It falls."}) as book:
        first = TeamBook(book).links(["Ann", "Bo"])
        assert TeamBook(book).links(["Bo", "Ann"]) == first
        assert not TeamBook(book).links(["Ann"], renew=True).keys() & first.keys()
        headers = {"Host": "marks.invalid", "Origin": "https://marks.invalid"}
        for url, status in (("", 403), ("https://marks.invalid/phys", 200)):
            client = marking_app(book, {"t": ""}, lambda: None, public_url=url).test_client()
            assert client.get("/t/questions/why", headers=headers).status_code == status


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"markers": ["Ann", " ann"]}, "twice"),
        ({"markers": [" "]}, "no name"),
        ({"url": "marks.invalid"}, "no address"),
    ],
)
def test_a_bad_option_gets_a_message(tmp_path, options, message):
    with pytest.raises(UserError, match=message):
        serve(tmp_path, 0, open_browser=False, **options)
