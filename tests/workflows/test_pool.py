import os
import sys
from contextlib import closing

import psutil
import pytest

from autograder.grading.pool import Pool, grade_each
from autograder.sandbox.trusted import forks
from tests.workflows.stand_in import Scripted, wait_for


def run(*orders, jobs=1, timeout=600):
    with closing(Pool(Scripted, jobs, timeout)) as pool:
        results = dict(grade_each(pool, enumerate({"do": order.encode()} for order in orders)))
    return [results[index] for index in range(len(orders))]


def test_a_dead_worker_is_a_grader_error_for_that_upload_alone(tmp_path):
    results = run("ok", "die", f"die-once {tmp_path}/flag", "raise", "ok")
    assert [r.status for r in results] == ["graded", "grader_error"] * 2 + ["graded"]
    assert "signal 9" in str(results[1].flags[0])
    assert "a bug of ours" in str(results[3].flags[0])


def test_a_stuck_worker_is_replaced(tmp_path):
    with closing(Pool(Scripted, 1, timeout=3)) as pool:
        result = pool.submit({"do": f"hang {tmp_path}/pid".encode()}).result()
        assert "no result in 3 s" in str(result.flags[0])
        pool._patience = 600
        assert pool.submit({"do": b"ok"}).result().status == "graded"


def test_printing_and_broken_unicode_do_not_spoil_a_result():
    [result] = run("chatter")
    assert result.reason == "half a pair ?"


def test_workers_are_reused_and_none_is_left():
    pids = {int(result.reason) for result in run(*["ok"] * 20, jobs=2)}
    assert len(pids) == 2
    assert not any(map(psutil.pid_exists, pids))


def test_uploads_are_drawn_only_as_they_are_graded():
    drawn = []

    def uploads():
        for index in range(200):
            drawn.append(index)
            yield index, {"do": b"ok"}

    with closing(Pool(Scripted, 2, 600)) as pool:
        ahead = [len(drawn) - done for done, _ in enumerate(grade_each(pool, uploads()))]
    assert len(ahead) == 200
    assert max(ahead) <= 4


def test_closing_stops_a_busy_worker(tmp_path):
    flag = tmp_path / "pid"
    with closing(Pool(Scripted, 1, 600)) as pool:
        future = pool.submit({"do": f"hang {flag}".encode()})
        pid = int(wait_for(lambda: flag.exists() and flag.read_text(encoding="ascii")))
    assert not psutil.pid_exists(pid)
    assert future.result().status == "grader_error"


def test_a_students_module_in_the_working_folder_is_not_imported(tmp_path, monkeypatch):
    (tmp_path / "pydantic.py").write_text("raise SystemExit(3)", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", [entry for entry in sys.path if entry])
    assert run("ok")[0].status == "graded"


@pytest.mark.skipif(not forks.AVAILABLE, reason="a template needs Linux")
def test_workers_are_forks_of_one_template_and_can_do_without_it():
    with closing(Pool(Scripted, 1, 600)) as pool:
        worker = psutil.Process(int(pool.submit({"do": b"ok"}).result().reason))
        template = worker.parent()
        assert template.ppid() == os.getpid()
        template.kill()
        worker.kill()
        again = psutil.Process(int(pool.submit({"do": b"ok"}).result().reason))
        assert again.ppid() == os.getpid()


def test_a_system_with_no_fork_starts_each_worker_afresh(monkeypatch):
    monkeypatch.setattr(forks, "AVAILABLE", False)
    assert [r.status for r in run("ok", "die", "ok")] == ["graded", "grader_error", "graded"]


@pytest.mark.skipif(not forks.AVAILABLE, reason="a template needs Linux")
@pytest.mark.parametrize("spare", [0, 1])
def test_with_a_worker_for_each_core_each_keeps_to_its_own(spare):
    cores = sorted(os.sched_getaffinity(0))
    jobs = len(cores) + spare
    with closing(Pool(Scripted, jobs, 600)) as pool:
        pids = [int(worker.ask({"do": b"ok"}, 600).reason) for worker in pool._workers]
        found = sorted(psutil.Process(pid).cpu_affinity() for pid in pids)
    assert found == ([cores] * jobs if spare else [[core] for core in cores])
