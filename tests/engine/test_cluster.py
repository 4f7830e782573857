"""A real cluster of processes on loopback."""

import json
import os
import signal
import socket

import dask
import distributed
import pytest

import cedent
from cedent._run import cluster as cluster_module
from cedent.kinds.treaty import Treaty
from core.models import MAIN_TABLES, outside_plugins, spec_of
from support import EXAMPLES, collective, command, losses_spec, simulated

LAYER = EXAMPLES / "working_layer" / "working_layer.yaml"
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "scheduler_kwargs": {"dashboard": False}}
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "3s"}),  # for the killed worker
        distributed.LocalCluster(
            host="127.0.0.1", dashboard_address="127.0.0.1:0", **settings
        ) as c,
        distributed.Client(c, set_as_default=False) as client,
    ):
        yield client


def test_workers_need_no_shared_disk_and_sweeps_give_the_same_bits(client, tmp_path):
    table = tmp_path / "bands.csv"
    table.write_text("line,policies,claim_probability,sum_insured\na,50,0.1,9\nb,70,0.2,5\n")
    book = {"type": "risk_profile", "severity": {"type": "exponential", "mean": 2}}
    book["data"] = {"file": table, "where": {"line": "$line"}}
    spec = losses_spec(book, [{"type": "facultative", "above": 4}], sweep={"line": ["a", "b"]})
    threaded = cedent.run(spec)["risk"].rows

    def remove_the_file(*_):
        table.unlink(missing_ok=True)

    address = client.scheduler.address
    assert cedent.run(spec, scheduler=address, progress=remove_the_file)["risk"].rows == threaded


def test_every_risk_gives_the_same_bits_on_a_cluster(client):
    spec, plugins = spec_of(None), outside_plugins()
    spec["analyses"] = {model.__name__: model(simulations=20_000) for model in MAIN_TABLES}
    here, there = (
        cedent.run(spec, scheduler=address, plugins=plugins)
        for address in (None, client.scheduler.address)
    )
    assert [found.rows for found in here.values()] == [found.rows for found in there.values()]


def test_a_worker_checks_the_answers_of_a_notebooks_plugin(client):
    spec = losses_spec(collective(2, {"type": "fixed", "value": 1}), [{"type": "faulty"}])
    with pytest.raises(cedent.PluginError, match="cede raised ValueError"):
        cedent.run(
            spec, scheduler=client.scheduler.address, plugins=[unpackaged_treaty(ValueError)]
        )


def unpackaged_treaty(error=KeyError):
    class Faulty(Treaty):
        def cede(self, losses):
            raise error("oops")

    return Faulty


def test_a_notebooks_plugin_travels_and_is_named_if_it_fails(client):
    spec = losses_spec(
        collective(2, {"type": "fixed", "value": 1}), [{"type": "faulty"}], simulated()
    )
    with pytest.raises(cedent.PluginError, match=r"^\S+ the treaty faulty from .* KeyError"):
        cedent.run(spec, scheduler=client.scheduler.address, plugins=[unpackaged_treaty()])


def test_a_worker_with_other_software_is_named_before_work_starts(client, monkeypatch):
    here = cluster_module.software() | {"numpy": "9.9", "the treaty rare": "rarities 1.0"}
    monkeypatch.setattr(cluster_module, "software", lambda: here)

    class Rare(Treaty):
        def cede(self, losses):
            return losses.amount

    spec = losses_spec(collective(2, {"type": "fixed", "value": 1}), [{"type": "rare"}])
    words = r"the worker tcp://127.0.0.1:\d+ has numpy .*, not 9.9, and lacks the treaty rare"
    with pytest.raises(cedent.PluginError, match=words):
        cedent.run(spec, scheduler=client.scheduler.address, plugins=[Rare], progress=pytest.fail)


@pytest.mark.study
def test_the_bits_survive_a_worker_killed_midway(client):
    victims = list(client.run(os.getpid).values())[:1]

    def kill_one(_, done):
        if victims and done > 0.05:
            os.kill(victims.pop(), signal.SIGKILL)

    years = {"simulations": "2m"}
    result = cedent.run(LAYER, years, scheduler=client.scheduler.address, progress=kill_one)
    assert not victims
    assert result["risk"].rows == cedent.run(LAYER, years)["risk"].rows


@pytest.mark.study
def test_a_local_cluster_from_the_command_line():
    done = command("run", LAYER, "--scheduler", "local", "--threads", 1, "--format", "json")
    assert json.loads(done.stdout)["analyses"]["risk"]["tables"] == cedent.run(LAYER)["risk"].rows


@pytest.mark.study
def test_an_unreachable_scheduler(monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 0.2)
    with socket.socket() as silent:  # a port of our own, on which nothing listens
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(ConnectionError, match="cannot reach the scheduler"):
            cedent.run(LAYER, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
