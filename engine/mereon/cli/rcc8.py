"""`mereon rcc8`: decides the constraint networks in a file, and prints one answer for each."""

import argparse
import json
import os
import queue
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

from mereon.cli.status import ANSWERED, UNKNOWN
from mereon.kb.formats import network_files
from mereon.kb.settings import Settings
from mereon.language.answers import UndecidedError, Unknown
from mereon.language.networks import Network, NetworkAnswer, NetworkOptions, Pair, QualitativeCalculus
from mereon.render.progress import Progress
from mereon.worker.client import Client
from mereon.worker.messages import EventKind

_MAX_WORKERS = 8
_Row = tuple[str, str, list[str]]


def main(options: argparse.Namespace) -> int:
    """The networks are shared out among worker processes, and answered in order."""
    progress, status = Progress(), ANSWERED
    heard: dict[str, object] = {}

    def hear(kind: EventKind, content: Any) -> None:
        """Every worker sends the same warnings, from its own thread. Only the first to claim one prints it."""
        if kind == "warning" and heard.setdefault(content, claim := object()) is claim:
            print(content, file=sys.stderr, flush=True)

    new_client = partial(
        Client, options.timeout, hear, Settings.of(None, None, (), options.programs, options.max_ground)
    )
    with ExitStack() as stack:
        pool = ThreadPoolExecutor(workers := min(os.cpu_count() or 1, _MAX_WORKERS))
        stack.callback(pool.shutdown, wait=False, cancel_futures=True)
        stack.callback(progress.clear)
        clients = [stack.enter_context(closing(new_client())) for _ in range(workers)]
        calculus = clients[0].request("calculus", options.calculus) if options.calculus else QualitativeCalculus()
        idle: queue.LifoQueue[Client] = queue.LifoQueue()
        for client in reversed(clients):
            idle.put(client)

        def examine(network: Network) -> NetworkAnswer | Unknown:
            client, wishes = idle.get(), NetworkOptions(options.scenario, options.labels, options.conflict)
            try:
                findings: NetworkAnswer = client.request("network", network, calculus, wishes)
            except UndecidedError as error:
                return Unknown(str(error))
            finally:
                idle.put(client)
            return findings

        jobs = [(network, pool.submit(examine, network)) for network in network_files.read(options.file, calculus)]
        stack.callback(lambda: [job.cancel() for _, job in jobs])
        for network, job in jobs:
            progress.start(network.name)
            while not wait([job], 0.1).done:
                progress.update("solving")
            progress.clear()
            fields = _fields(network, calculus, job.result())
            print(json.dumps(fields) if options.json else "\n".join(_lines(fields, str(options.file))), flush=True)
            status = UNKNOWN if "unknown" in fields else status
    return status


def _fields(network: Network, calculus: QualitativeCalculus, findings: NetworkAnswer | Unknown) -> dict[str, Any]:
    if isinstance(findings, Unknown):
        return {"task": network.name, "answer": None, "unknown": findings.reason}
    names = network.regions

    def rows(labels: Mapping[Pair, int]) -> list[_Row]:
        return [(names[x], names[y], calculus.names(label)) for (x, y), label in labels.items()]

    fields: dict[str, Any] = {"task": network.name, "answer": findings.consistent}
    if findings.scenario is not None:
        fields["scenario"] = [(x, y, relation) for x, y, (relation,) in rows(findings.scenario)]
    if findings.labels is not None:
        fields["labels"] = rows(findings.labels)
    if findings.conflict is not None:
        fields["conflict"] = [
            {"line": line, "constraint": rows({(x, y): label})[0]} for x, y, label, line in findings.conflict
        ]
    return fields


def _lines(fields: Mapping[str, Any], file: str) -> Iterator[str]:
    def written(x: str, y: str, relations: list[str]) -> str:
        return f"{x} {y} ( {''.join(f'{relation.upper()} ' for relation in relations)})"

    verdict = {True: "consistent", False: "inconsistent", None: f"unknown ({fields.get('unknown')})"}
    yield f"{fields['task']}: {verdict[fields['answer']]}"
    if "scenario" in fields:
        yield from ("  scenario:", *(f"    {written(x, y, [relation])}" for x, y, relation in fields["scenario"]))
    if "labels" in fields:
        yield from ("  minimal labels:", *(f"    {written(*row)}" for row in fields["labels"]))
    for one in fields.get("conflict", ()):
        yield f"  {file}:{one['line']}: {written(*one['constraint'])}"
