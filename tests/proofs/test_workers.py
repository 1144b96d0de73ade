"""Campaigns on several processes and on a cluster, with workers that die."""

import os
import signal

import pytest

import semwb
from proofs.workers import in_order

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
MORTAL = """
import os, pathlib, signal, semwb

class Mortal:
    def Program(self, p, scope):
        mark = pathlib.Path(__file__).with_name("doomed")
        try:
            victim = mark.read_text()
            mark.unlink()
        except FileNotFoundError:
            return super().Program(p, scope)
        if victim == "its parent too":
            os.kill(os.getppid(), signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGKILL)

    def Truth(self, b, frame):
        self.emit("LIT", {true} if b.value else 0)

language = semwb.language("epl").extend("mortal", compiler=Mortal)
"""


def figures(report):
    findings = [(finding.number, finding.program.source) for finding in report.findings]
    return report.figures() | {"seconds": 0, "findings": findings}


def test_results_come_in_order_whoever_dies(tmp_path):
    def job(number):
        mark = tmp_path / str(number)
        if number == 13 or (number % 7 == 0 and not mark.exists()):
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number

    results = list(in_order(job, range(30), 3, 4, fatal=lambda number: "fatal"))
    assert results == [*range(13), "fatal", *range(14, 30)]


def test_an_error_comes_after_the_results_before_it():
    results = in_order(lambda n: 6 // n, [3, 2, 0, 1], 2, 4, fatal=None)
    assert [next(results), next(results)] == [2, 3]
    with pytest.raises(semwb.Rejected, match="ZeroDivisionError"):
        next(results)


def test_a_worker_that_dies_loses_no_finding(write):
    path = write("mortal.py", MORTAL.format(true=0))
    calm = semwb.fuzz(path, 30)
    mark = write("doomed", "itself")
    assert calm.findings and figures(semwb.fuzz(path, 30, jobs=2)) == figures(calm)
    assert not mark.exists()


def test_a_program_that_kills_every_worker_is_a_finding(epl, tmp_path):
    class Deadly:
        def Skip(self, c, frame):
            os._exit(1)

    report = semwb.fuzz(epl.extend("deadly", compiler=Deadly), 10, jobs=2, out=tmp_path)
    [finding] = report.findings
    assert (report.generated, report.verdict, report.interrupted) == (10, "defect", None)
    assert "skip" in finding.path.read_text() and finding.replay.startswith("semwb diff")


@pytest.fixture(scope="module")
def cluster(needs, tmp_path_factory):
    needs("the extra semwb[cluster]", modules=["distributed"])
    from distributed import LocalCluster

    folder = tmp_path_factory.mktemp("dask")
    with LocalCluster(
        n_workers=2, threads_per_worker=1, local_directory=folder, **LOOPBACK
    ) as cluster:
        yield cluster


def test_a_cluster_runs_the_same_campaign(cluster, write, cli, monkeypatch):
    monkeypatch.setattr("proofs.campaigns.campaign.CLUSTER_BATCH", 5)
    monkeypatch.setattr("proofs.shrinking.shrinker.Shrinker.shrink", lambda self: None)
    address, path = cluster.scheduler_address, write("mortal.py", MORTAL.format(true=1))
    calm = figures(semwb.fuzz(path, 20, seed=5))
    for victim in ("itself", "its parent too"):
        mark = write("doomed", victim)
        assert figures(semwb.fuzz(path, 20, seed=5, scheduler=address)) == calm
        assert not mark.exists()
    write("mortal.py", MORTAL.format(true=0))  # which a worker that has seen it before must notice
    assert cli("fuzz", path, "--scheduler", address, "--programs", 20).status == 1


def test_a_cluster_tests_properties_alike(cluster, sample, monkeypatch):
    monkeypatch.setattr("proofs.search.CLUSTER_BATCH", 10)
    here, there = (
        semwb.test(sample, 60, properties="Soundness", scheduler=address).results
        for address in (None, cluster.scheduler_address)
    )
    assert here == there and here[0].varied


def test_a_cluster_grows_the_same_programs(cluster, root, monkeypatch):
    monkeypatch.setattr("proofs.growth.source.FIRST_TRIES", 900)
    monkeypatch.setattr("proofs.growth.source.MORE_TRIES", 50)
    monkeypatch.setattr("proofs.campaigns.campaign.CLUSTER_BATCH", 5)
    relay = root / "tests/proofs/growth/relay"
    here, there = (
        semwb.fuzz(relay, 40, versus=relay, scheduler=address)
        for address in (None, cluster.scheduler_address)
    )
    assert here.grown and (here.grown, here.mean_nodes) == (there.grown, there.mean_nodes)


def test_an_outside_command_runs_from_the_same_folder(cluster, cli, write):
    write("theirs", "#!/bin/sh\nexit 3\n").chmod(0o755)
    options = ["--against", "./theirs {}", "--scheduler", cluster.scheduler_address]
    assert "(fault: exit status 3)" in cli("fuzz", "expr", "--programs", 1, *options).out


def test_a_worker_with_another_definition_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("proofs.campaigns.cluster.fingerprint", lambda sampler: "something else")
    with pytest.raises(semwb.Rejected, match="another version"):
        semwb.fuzz("expr", 5, scheduler=cluster.scheduler_address)


def test_a_cluster_without_workers_hangs_nothing(needs, monkeypatch, cli):
    needs("the extra semwb[cluster]", modules=["distributed"])
    from distributed import LocalCluster

    monkeypatch.setattr("proofs.campaigns.cluster.WORKERLESS_SECONDS", 0)
    monkeypatch.setattr("proofs.campaigns.cluster.CONNECT_SECONDS", 1)
    with LocalCluster(n_workers=0, **LOOPBACK) as cluster:
        address = cluster.scheduler_address
        ran = cli("fuzz", "expr", "--scheduler", address)
    assert ran.status == 4 and "no worker" in ran.out
    ran = cli("fuzz", "expr", "--scheduler", address)
    assert ran.status == 2 and "cannot reach" in ran.err
