// The switches, their links and their edge ports, laid out again only when one of them changes.

import { byId } from "./page.js";

const WIDTH = 320;
const HEIGHT = 260;
const MARGIN = 22;
const MAX_DRAWN = 512;
const MAX_HOSTS_DRAWN = 8;

let shapeShown = null;

export function showTopology(switches, chosen, choose) {
  const devices = [...switches.values()];
  const { nodes, edges } = graphOf(devices);
  const shape = JSON.stringify([nodes, edges]);
  if (shape !== shapeShown) {
    shapeShown = shape;
    byId("topology").replaceChildren(...draw(nodes, edges, choose));
  }
  for (const drawn of byId("topology").querySelectorAll(".switch")) {
    drawn.classList.toggle("chosen", drawn.dataset.id === chosen);
    drawn.classList.toggle("warning", !switches.get(drawn.dataset.id).inStep);
  }
}

/** A node is a switch's id, or null for an edge port; an edge is a pair of the nodes' places. */
function graphOf(devices) {
  const nodes = devices.map((device) => device.id);
  const places = new Map(nodes.map((id, place) => [id, place]));
  const edges = [];
  devices.forEach((device, place) => {
    const peers = (device.link ?? []).map((link) => places.get(link["peer-switch"]));
    for (const peer of peers.filter((other) => other > place).sort()) edges.push([place, peer]);
    const hosts = Math.min(device["edge-port"]?.length ?? 0, MAX_HOSTS_DRAWN);
    for (let left = hosts; left > 0 && nodes.length < MAX_DRAWN; left--) {
      edges.push([place, nodes.push(null) - 1]);
    }
  });
  return { nodes, edges };
}

function draw(nodes, edges, choose) {
  if (nodes.length === 0 || nodes.length > MAX_DRAWN) {
    const text = nodes.length ? "Too many switches to draw" : "No switches";
    return [shape("text", { x: WIDTH / 2, y: HEIGHT / 2 }, text)];
  }
  const points = fit(layOut(hopsBetween(nodes.length, edges)));
  const radius = Math.max(4, Math.min(15, 62 / Math.sqrt(nodes.length)));
  const lines = edges.map(([from, to]) => {
    const [[x1, y1], [x2, y2]] = [points[from], points[to]];
    return shape("line", { x1, y1, x2, y2 });
  });
  const dots = nodes.map((id, place) => {
    const transform = `translate(${points[place]})`;
    if (id === null) return shape("circle", { class: "host", transform, r: radius / 3 });
    const label = shape("text", { "font-size": 0.9 * radius }, id.length > 3 ? `…${id.slice(-2)}` : id);
    const parts = [shape("title", {}, `Switch ${id}`), shape("circle", { r: radius }), label];
    const group = shape("g", { class: "switch", "data-id": id, transform }, ...parts);
    group.addEventListener("click", () => choose(id));
    return group;
  });
  return [...lines, ...dots];
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(byId("topology").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** The hops between each two nodes. Those with no path between them count as fairly far apart. */
function hopsBetween(size, edges) {
  const neighbours = Array.from({ length: size }, () => []);
  for (const [from, to] of edges) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  return neighbours.map((_, start) => {
    const hops = new Map([[start, 0]]);
    for (const [node, far] of hops) {
      for (const next of neighbours[node]) if (!hops.has(next)) hops.set(next, far + 1);
    }
    return neighbours.map((__, node) => hops.get(node) ?? 1 + Math.sqrt(size));
  });
}

/**
 * Pulls each pair of nodes toward the distance in hops, ever more gently.
 */
function layOut(hops) {
  const size = hops.length;
  const points = hops.map((_, node) => [Math.cos(2.4 * node), Math.sin(2.4 * node)]);
  for (let step = size * size; step > 0.02; step *= 0.8) {
    points.forEach((one, node) => {
      for (let other = 0; other < node; other++) {
        const two = points[other];
        const [dx, dy] = [one[0] - two[0], one[1] - two[1]];
        const wanted = hops[node][other];
        const pull = (Math.min(1, step / wanted ** 2) * (1 - wanted / (Math.hypot(dx, dy) || 1))) / 2;
        one[0] -= pull * dx;
        one[1] -= pull * dy;
        two[0] += pull * dx;
        two[1] += pull * dy;
      }
    });
  }
  return points;
}

function fit(points) {
  const spans = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const rooms = [WIDTH, HEIGHT];
  const scale = Math.min(80, ...spans.map(([low, high], axis) => (rooms[axis] - 2 * MARGIN) / (high - low)));
  return points.map((point) =>
    spans.map(([low, high], axis) => rooms[axis] / 2 + scale * (point[axis] - (low + high) / 2)),
  );
}
