"""The command line as a whole: its passes, in parallel, at scale."""

import json
from typing import Any

import numpy as np

import problems
from bench import Bench, Command, mpirun, output
from report import Table, duration, size

# The most passes with the default curvature model, and with every_pass.
PASS_TARGETS = {("a9a", "logistic"): (30, 10), ("a9a", "sigmoid"): (30, 10),
                ("covtype", "logistic"): (20, 10),
                ("covtype", "sigmoid"): (30, 10)}
# Seconds of latency and bytes a second.
LINKS = {"data center": (50e-6, 1.25e9), "wide area": (20e-3, 12.5e6)}


def solve_command(bench: Bench, name: str, *flags: str, loss: str = "logistic"
                  ) -> Command:
    return [bench.program("proxmesh"), "solve", "--json",
            f"--data={bench.data_file(name)}", *problems.LOSS_FLAGS[loss],
            *flags]


def ten_agents(bench: Bench, name: str, *flags: str, loss: str = "logistic"
               ) -> Command:
    graph = bench.shared("../graphs/ten_agents.txt")
    return solve_command(bench, name, f"--graph={graph}", *flags, loss=loss)


def counts(bench: Bench) -> Table:
    table = Table("data", "loss", "`curvature_model`", "objective", "passes",
                  "target", "rounds", "sent in all")
    models = {"default": [], "every_pass": ["--curvature_model=every_pass"]}
    for (name, loss), targets in PASS_TARGETS.items():
        for (model, flags), most in zip(models.items(), targets):
            result = json.loads(output(
                ten_agents(bench, name, *flags, loss=loss)))
            table.add(name, loss, model, f"{result['objective']:.10f}",
                      *table.judge(result["gradient_evaluations"], most=most,
                                   form="d"),
                      f"{result['rounds']:,}", size(result["bytes_sent"]))
    return table


def measure(bench: Bench, launcher: Command, command: Command, runs: int = 7
            ) -> tuple[float, float]:
    """The shortest solve, and the largest peak memory of any process."""
    peaks = bench.scratch / "peaks"
    peaks.write_text("")
    watched = [*launcher, "time", "-a", "-o", peaks, "-f", "%M", *command]
    seconds = min(json.loads(output(watched))["solve_seconds"]
                  for _ in range(runs))
    return seconds, 1024 * np.loadtxt(peaks).max()


def parallel(bench: Bench) -> Table:
    table = Table("covtype", "solve", "speed-up", "target", "peak memory",
                  "relative to", "ratio", "target")
    text = bench.data_file("covtype").stat().st_size
    alone, peak = measure(bench, [],
                          ten_agents(bench, "covtype", "--threads=1"))
    table.add("1 thread", duration(alone), "", "", size(peak),
              "the text file", *table.judge(peak / text, most=2))
    one_agent = solve_command(bench, "covtype", "--agents=1", "--threads=2")
    for name, launcher, command in [
            ("2 threads", [], ten_agents(bench, "covtype", "--threads=2")),
            ("2 threads, 1 agent", [], one_agent),
            ("2 ranks", mpirun(2), ten_agents(bench, "covtype", "--mpi"))]:
        seconds, memory = measure(bench, launcher, command)
        base, bytes_, most = (("1 thread", peak, 0.65) if launcher
                              else ("the text file", text, 2))
        table.add(name, duration(seconds),
                  *table.judge(alone / seconds, least=1.6), size(memory),
                  base, *table.judge(memory / bytes_, most=most))
    return table


def many_agents(bench: Bench) -> Table:
    table = Table("data", "agents", "solve", "peak memory, MB", "target")
    agents = 100_000
    seconds, peak = measure(bench, [], solve_command(
        bench, "a9a", f"--agents={agents}", "--graph=random_periodic",
        "--threads=1"), runs=1)
    table.add("a9a", f"{agents:,}", duration(seconds),
              *table.judge(peak / 1e6, most=500, form=".0f"))
    return table


def modeled_seconds(result: dict[str, Any], agents: int, latency: float,
                    rate: float) -> float:
    # In a pass, an agent sends about one sum up and one point down.
    message = result["bytes_sent"] / (
        2 * agents * result["gradient_evaluations"])
    return float(result["loss_seconds"] / agents +
                 result["rounds"] * (latency + message / rate))


def cost_model(bench: Bench) -> Table:
    table = Table("machines", "passes", "rounds", "sent by each",
                  *(f"{name}: {duration(latency)}, {size(rate)}/s"
                    for name, (latency, rate) in LINKS.items()))
    for agents in (100, 1000, 10_000):
        result = json.loads(output(solve_command(
            bench, "covtype", f"--agents={agents}", "--threads=1",
            "--graph=random_periodic")))
        table.add(f"{agents:,}", result["gradient_evaluations"],
                  f"{result['rounds']:,}", size(result["bytes_sent"] / agents),
                  *(duration(modeled_seconds(result, agents, *link))
                    for link in LINKS.values()))
    return table
