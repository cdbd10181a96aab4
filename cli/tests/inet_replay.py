"""Stands in for INET in the tests: `inet_replay.py FOLDER CONFIG` writes FOLDER/results/CONFIG.vec.

It knows omnetpp.ini and network.ned alone, and gives their parameters the meaning that INET 4.5 does.
Times are picoseconds.
"""
import heapq
import itertools
import json
import re
import sys
from collections import defaultdict, deque
from pathlib import Path

PREAMBLE = 8
UNITS = {"ns": 1000, "s": 10**12, "B": 1, "bps": 1}
CABLE = re.compile(r"(\w+)\.ethg\$o\[(\d+)\] --> \w+ \{ datarate = (\d+)bps; delay = (\d+)ns; \} "
                   r"--> (\w+)\.ethg\$i\[(\d+)\];")


def value_of(text):
    text = re.sub(r"(?<![\w\"])(\d+)(ns|s|B|bps)\b", lambda m: str(int(m[1]) * UNITS[m[2]]), text)
    return json.loads(re.sub(r"(?<=[{ ])([a-z]+): ", r'"\1": ', text))


def pattern_of(key):
    text = re.escape(key).replace(r"\*\*", ".+").replace(r"\*", "[^.]*")
    return re.compile(re.sub(r"(\d)\\\.\\\.(\d)", r"[\1-\2]", text))


class Settings:
    def __init__(self, text, config):
        sections = defaultdict(list)
        # A backslash joins two lines even in a comment, and an indented line goes on with the one before.
        for line in text.replace("\\\n", "").replace("\n ", " ").split("\n"):
            if section := re.fullmatch(r"\[(?:Config )?(\w+)\]", line):
                lines = sections[section[1]]
            elif line and not line.startswith("#"):
                key, value = line.split(" = ", 1)
                assert "${" not in value or key.startswith("output-"), line
                lines.append((pattern_of(key), value))
        self.lines = sections[config] + sections["General"]
        self.known = {}

    def get(self, path, default=None):
        if path not in self.known:
            values = (value for pattern, value in self.lines if pattern.fullmatch(path))
            self.known[path] = value_of(next(values, "null"))
        return default if self.known[path] is None else self.known[path]


class Port:
    def __init__(self, settings, node, number, rate, delay, peer):
        self.node, self.name, self.delay, self.peer = node, f"eth{number}", delay, peer
        self.path = f"Schedule.{node}.eth[{number}]"
        self.get = lambda key, default=None: settings.get(f"{self.path}.{key}", default)
        self.rate = self.get("bitrate")
        assert self.rate == rate
        self.queues = [deque() for _ in range(self.get("macLayer.queue.numTrafficClasses", 8))]
        self.gap = self.get("phyLayer.interFrameGapInserter.duration", self.wire(12))
        self.free = 0

    def wire(self, size):
        return size * 8 * 10**12 // self.rate

    def first_chance(self, traffic_class, now):
        """When the queue's first frame next fits through its gate, or None."""
        gate = f"macLayer.queue.transmissionGate[{traffic_class}]."
        is_open, durations = self.get(gate + "initiallyOpen", True), self.get(gate + "durations", [])
        if not durations:
            return now if is_open else None
        assert len(durations) % 2 == 0 and min(durations) > 0
        needed = self.wire(self.queues[traffic_class][0][0]["size"] + self.get(gate + "extraLength"))
        begin = now - (now + self.get(gate + "offset")) % sum(durations)
        for duration in durations * 2:
            if is_open and max(begin, now) + needed <= begin + duration:
                return max(begin, now)
            begin, is_open = begin + duration, not is_open
        return None


class Replay:
    def __init__(self, folder, config):
        self.settings = Settings((folder / "omnetpp.ini").read_text("utf-8"), config)
        ned = re.sub("//.*", "", (folder / "network.ned").read_text("utf-8").split("\nnetwork Schedule\n")[1])
        self.nodes = dict(re.findall(r"^ +(\w+): Nowait(\w+) \{ numEthInterfaces = \d+; \} *$", ned, re.M))
        self.ports = {(a, f"eth{i}"): Port(self.settings, a, i, int(rate), int(ns) * 1000, (b, f"eth{j}"))
                      for a, i, rate, ns, b, j in CABLE.findall(ned)}
        assert ned.count("\n") == len(self.nodes) + len(self.ports) + 4, "a line is neither node nor link"
        assert all(self.ports[port.peer].peer == name for name, port in self.ports.items())
        self.end = self.settings.get("sim-time-limit")
        self.events, self.numbers, self.vectors = [], itertools.count(), defaultdict(list)

    def at(self, time, action, *arguments):
        """Ports choose a frame after all else that happens at that time."""
        if time <= self.end:
            heapq.heappush(self.events, (time, action == self.serve, next(self.numbers), action, arguments))

    def enqueue(self, now, port, row, sent):
        traffic_class = port.get("macLayer.queue.classifier.mapping")[row["priority"]][len(port.queues) - 1]
        port.queues[traffic_class].append((row, sent))
        self.at(now, self.serve, port)

    def serve(self, now, port):
        if now < port.free:
            return
        chances = [(time, -c) for c, queue in enumerate(port.queues)
                   if queue and (time := port.first_chance(c, now)) is not None]
        if not chances:
            return
        time, negated_class = min(chances)
        if time == now:
            row, sent = port.queues[-negated_class].popleft()
            peer, needed = self.ports[port.peer], PREAMBLE + row["size"]
            time = port.free = now + port.wire(needed) + port.gap
            assert peer.get("phyLayer.receiver.datarate", peer.rate) == port.rate
            if peer.get("phyLayer.cutthroughSource.typename") == "EthernetCutthroughSource":
                needed = peer.get("phyLayer.cutthroughSource.cutthroughSwitchingHeaderSize")
            self.at(now + port.wire(needed) + port.delay, self.receive, peer, row, sent)
        self.at(time, self.serve, port)

    def receive(self, now, port, row, sent):
        self.vectors[port.path, row["flow"]].append((now, now - sent))
        if self.nodes[port.node] == "Switch":
            outs = [entry["interface"]
                    for entry in self.settings.get(f"Schedule.{port.node}.macTable.forwardingTable", [])
                    if (entry["address"], entry["vlan"]) == (row["address"], row["vlan"])]
            assert outs, "INET would flood this frame"
            ready = now + port.get("processingDelayLayer.ingress.delay", 0)
            for out in outs:
                if out != port.name:
                    self.at(ready, self.enqueue, self.ports[port.node, out], row, sent)

    def run(self):
        for node in self.nodes:
            rows = self.settings.get(f"Schedule.{node}.scheduled", [])
            if self.settings.get(f"Schedule.{node}.bestEffortLoad"):
                rows = rows + self.settings.get(f"Schedule.{node}.bestEffort", [])
            for row in rows:
                for time in range(row["time"], self.end + 1, row["cycle"]):
                    self.at(time, self.enqueue, self.ports[node, row["interface"]], row, time)
        while self.events:
            time, _, _, action, arguments = heapq.heappop(self.events)
            action(time, *arguments)

    def lines(self):
        yield f"version 3\nconfig sim-time-limit {self.end // 1000}ns\n"
        for number, ((path, flow), values) in enumerate(self.vectors.items()):
            yield f"vector {number} {path}.macLayer {flow}:latency:vector ETV\n"
            yield from (f"{number}\t0\t{time}e-12\t{latency}e-12\n" for time, latency in values)


if __name__ == "__main__":
    folder, config = Path(sys.argv[1]), sys.argv[2]
    replay = Replay(folder, config)
    replay.run()
    (folder / "results").mkdir(exist_ok=True)
    (folder / "results" / f"{config}.vec").write_text("".join(replay.lines()))
