// The switches, their links and their hosts, laid out again only when the shape changes.

import { byId, draw, plural } from "./page.js";

const WIDTH = 340;
const HEIGHT = 270;
const MARGINS = [40, 24];
const MAX_DRAWN = 512;
const MAX_LABELLED = 32;
const MAX_EDGE_PORTS_DRAWN = 8;
const MAX_HOSTS_IN_TIP = 10;
const MAX_LABEL_CHARACTERS = 15;

let laidOut = {};

export function showTopology(switches, hosts, chosen) {
  const { nodes, edges } = graphOf([...switches.values()], hosts);
  draw(byId("topology"), [nodes, edges], () => shapesOf(nodes, edges));
  for (const drawn of byId("topology").querySelectorAll(".switch")) {
    drawn.classList.toggle("chosen", drawn.dataset.id === chosen);
    drawn.classList.toggle("warning", !switches.get(drawn.dataset.id).healthy);
  }
}

/** A node is a switch, or what is at an edge port. An edge has the nodes' places and their ports. */
function graphOf(devices, hosts) {
  const nodes = devices.map(({ id }) => ({ id }));
  const places = new Map(nodes.map(({ id }, place) => [id, place]));
  const hostsAt = Map.groupBy(hosts, (host) => `${host.switch}:${host.port}`);
  const edges = [];
  devices.forEach(({ id, link: links = [], "edge-port": ports = [] }, place) => {
    for (const link of links.toSorted((a, b) => a.port - b.port)) {
      const peer = places.get(link["peer-switch"]);
      if (peer > place) edges.push([place, peer, link.port, link["peer-port"]]);
    }
    for (const port of ports.toSorted((a, b) => a - b).slice(0, MAX_EDGE_PORTS_DRAWN)) {
      if (nodes.length >= MAX_DRAWN) break;
      edges.push([place, nodes.push(edgeNode(id, port, hostsAt.get(`${id}:${port}`) ?? [])) - 1, port]);
    }
  });
  return { nodes, edges };
}

function edgeNode(id, port, hosts) {
  const [first] = hosts;
  const name = hosts.length > 1 ? plural(hosts.length, "host") : (first?.ipv4 ?? first?.ipv6 ?? first?.mac ?? "");
  const lines = hosts.slice(0, MAX_HOSTS_IN_TIP).map(({ mac, ipv4, ipv6 }) => [mac, ipv4, ipv6].filter(Boolean).join("  "));
  return {
    label: name.length > MAX_LABEL_CHARACTERS ? `…${name.slice(-9)}` : name,
    tip: [`Switch ${id}, port ${port} ${first?.["port-name"] ?? ""}`, ...lines].join("\n"),
  };
}

function shapesOf(nodes, edges) {
  if (nodes.length === 0 || nodes.length > MAX_DRAWN) {
    const text = nodes.length ? "Too many switches to draw" : "No switches";
    return [shape("text", { x: WIDTH / 2, y: HEIGHT / 2 }, text)];
  }
  const key = JSON.stringify([nodes.length, edges]);
  if (key !== laidOut.key) laidOut = { key, points: fit(layOut(hopsBetween(nodes.length, edges))) };
  const { points } = laidOut;
  const radius = Math.max(4, Math.min(14, 56 / Math.sqrt(nodes.length)));
  const lines = edges.map(([from, to]) => {
    const [[x1, y1], [x2, y2]] = [points[from], points[to]];
    return shape("line", { x1, y1, x2, y2 });
  });
  const dots = nodes.map(({ id, label, tip }, place) => {
    const transform = `translate(${points[place]})`;
    if (!id) return shape("circle", { class: label ? "host" : "host silent", transform, r: radius / 3 }, shape("title", {}, tip));
    const name = shape("text", { "font-size": 0.9 * radius }, id.length > 3 ? `…${id.slice(-2)}` : id);
    const parts = [shape("title", {}, `Switch ${id}`), shape("circle", { r: radius }), name];
    return shape("a", { class: "switch", href: `#${id}`, "data-id": id, transform }, ...parts);
  });
  const labels = nodes.length > MAX_LABELLED ? [] : edges.flatMap((edge) => labelsOf(edge, nodes, points, radius));
  return [...lines, ...labels, ...dots];
}

/** Each port's number stands on its line, and a host's name on the side away from its switch. */
function labelsOf([from, to, fromPort, toPort], nodes, points, radius) {
  const portAt = ([x, y], [farX, farY], port) => {
    const share = (radius + 8) / Math.hypot(farX - x, farY - y);
    return shape("text", { class: "label port", x: x + share * (farX - x), y: y + share * (farY - y) }, port);
  };
  const [near, far] = [points[from], points[to]];
  const beyond = { class: "label name", x: far[0], y: far[1] + (far[1] < near[1] ? -12 : 13) };
  return [portAt(near, far, fromPort), nodes[to].id ? portAt(far, near, toPort) : shape("text", beyond, nodes[to].label)];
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
    return neighbours.map((__, node) => hops.get(node) ?? Math.max(2, 0.8 * Math.sqrt(size)));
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
  const scale = Math.min(90, ...spans.map(([low, high], axis) => (rooms[axis] - 2 * MARGINS[axis]) / (high - low)));
  return points.map((point) =>
    spans.map(([low, high], axis) => rooms[axis] / 2 + scale * (point[axis] - (low + high) / 2)),
  );
}
