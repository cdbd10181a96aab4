// Where the nodes of the network are drawn. Both ways set `x` and `y` of each node, in any unit.

/** A line: switches from left to right, and their stations alternately above and below at two heights. */
function placeOnLine(nodes) {
  const stationsAt = new Map();
  for (const node of nodes) {
    Object.assign(node, { x: node.place, y: 0 });
    if (!node.isSwitch) stationsAt.set(node.place, [...(stationsAt.get(node.place) ?? []), node]);
  }
  const placed = [0, 0];
  for (const [place, stations] of [...stationsAt].sort(([a], [b]) => a - b)) {
    const firstSide = placed[0] <= placed[1] ? 0 : 1;
    for (const side of [0, 1]) {
      const own = stations.filter((_, i) => (i + firstSide) % 2 === side);
      own.forEach((station, i) => {
        station.x = place + (i + 0.5) / own.length - 0.5;
        station.y = (side === 0 ? -1 : 1) * (placed[side]++ % 2 === 0 ? 1 : 0.62);
      });
    }
  }
}

/** The hops from `source` to each node, or -1 where there is no way. */
function distancesFrom(source, neighbours) {
  const distances = neighbours.map(() => -1);
  distances[source] = 0;
  const queue = [source];
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (distances[next] >= 0) continue;
      distances[next] = distances[node] + 1;
      queue.push(next);
    }
  }
  return distances;
}

/**
 * Any network, by d3's forces. From a random start they leave rings and grids tangled, so each node starts at
 * its distances from four nodes that lie far apart.
 */
function placeByForces(nodes, links) {
  const neighbours = nodes.map(() => new Set());
  for (const { from, to } of links) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  const farthest = (score) => nodes.reduce((best, _, id) => (score(id) > score(best) ? id : best), 0);
  const fromFarthest = (score) => distancesFrom(farthest(score), neighbours);
  const any = distancesFrom(links[0]?.from ?? 0, neighbours);
  const west = fromFarthest((id) => any[id]);
  const east = fromFarthest((id) => west[id]);
  const tieBreak = (id) => -neighbours[id].size / nodes.length;
  const north = fromFarthest((id) => Math.min(west[id], east[id]) + tieBreak(id));
  const south = fromFarthest((id) => Math.min(west[id], east[id]) + north[id]);
  const cable = 30;
  nodes.forEach((node, id) => {
    // The small turn parts nodes with equal distances, which d3 would part at random.
    node.x = (cable * (west[id] - east[id])) / 2 + 5 * Math.cos(id);
    node.y = (cable * (north[id] - south[id])) / 2 + 5 * Math.sin(id);
  });
  const cables = neighbours.flatMap((own, source) =>
    [...own].filter((target) => target > source).map((target) => ({ source, target })),
  );
  const steps = clamp(Math.round(40000 / nodes.length), 20, 300);
  d3.forceSimulation(nodes)
    .force("cables", d3.forceLink(cables).distance(cable).iterations(3))
    .force(
      "apart",
      d3
        .forceManyBody()
        .strength(-40)
        .distanceMax(12 * cable),
    )
    .alpha(0.6)
    .alphaDecay(1 - 0.01 ** (1 / steps))
    .stop()
    .tick(steps);
}
