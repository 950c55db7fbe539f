// The countries: reads their TopoJSON, draws them, and says which one a place is in.

import { beside, latOf, yOf } from './camera.js';

const colours = { sea: '#d9e9f3', land: '#f8f6ef', border: '#a9b4bc', name: '#78858f' };

// Beyond this the outlines, which are good to about a kilometre, would mislead.
const finestMetresPerPixel = 20;

export class Outlines {
  rings = [];

  async load() {
    const { transform, arcs, objects } = await (await fetch('static/outlines.json.gz')).json();
    const lines = arcs.map(arc => {
      let [x, y] = [0, 0];
      return arc.map(([dx, dy]) => [(x += dx) * transform.scale[0] + transform.translate[0], (y += dy) * transform.scale[1] + transform.translate[1]]);
    });
    for (const { type, arcs: shape, properties } of objects.countries.geometries) {
      const polygons = type === 'Polygon' ? [shape] : shape ?? [];
      // A hole is another country's land, or the Caspian Sea, which no country surrounds.
      const rings = polygons.map(([outer]) => ringOf(outer.flatMap(arc => arc < 0 ? [...lines[~arc]].reverse() : lines[arc]), properties.name));
      rings.sort((a, b) => b.size - a.size);
      if (rings.length > 0) rings[0].isMainland = true;
      this.rings.push(...rings);
    }
    // An enclave is then drawn over the country around it.
    this.rings.sort((a, b) => b.size - a.size);
  }

  showsAt(camera) { return camera.metresPerPixel() >= finestMetresPerPixel; }

  draw(pen, camera) {
    const isShown = this.showsAt(camera);
    pen.fillStyle = isShown ? colours.sea : '#fbfcfd';
    pen.fillRect(0, 0, camera.width, camera.height);
    if (!isShown) return;
    Object.assign(pen, { fillStyle: colours.land, strokeStyle: colours.border, lineWidth: 0.8, lineJoin: 'bevel' });
    const named = [];
    for (const ring of this.rings) {
      const pixels = Math.max(ring.east - ring.west, ring.bottom - ring.top) * camera.scale;
      if (pixels < 1.5 || camera.screenY(ring.bottom) < 0 || camera.screenY(ring.top) > camera.height) continue;
      for (const turn of camera.turns(ring.west, ring.east)) {
        trace(pen, camera, thinned(ring, camera.scale), turn);
        pen.fill();
        pen.stroke();
        if (pixels > 70 && (ring.isMainland || pixels > 400)) named.push({ ring, turn });
      }
    }
    drawNames(pen, camera, named);
  }

  /** Says where a place is, as in "in Canada". */
  describe(x, y) {
    const holder = this.rings.findLast(ring => holds(ring, beside(x, (ring.west + ring.east) / 2), y));
    if (holder) return `in ${withArticle(holder.name)}`;
    let [nearest, least] = [null, Infinity];
    for (const ring of this.rings) {
      const { points } = ring;
      for (let i = 0; i < points.length; i += 2) {
        const square = (beside(x, points[i]) - points[i]) ** 2 + (y - points[i + 1]) ** 2;
        if (square < least) [nearest, least] = [ring, square];
      }
    }
    const kilometres = Math.sqrt(least) * 111.2 * Math.cos(latOf(y) * Math.PI / 180);
    if (kilometres < 10) return `on or near the coast of ${withArticle(nearest.name)}`;
    return kilometres < 500 ? `in the sea off ${withArticle(nearest.name)}` : 'in the open sea';
  }
}

function withArticle(name) {
  return /^(United|Netherlands|Philippines|Bahamas|Gambia|Maldives|Isle of)|Rep\.|Is\.|Islands/.test(name) ? `the ${name}` : name;
}

function ringOf(places, name) {
  const points = [];
  let lon = places[0][0];
  for (const [own, lat] of places) points.push(lon = beside(own, lon), yOf(lat));
  // Antarctica's coast goes right round the world, and is closed through the pole.
  if (Math.abs(lon - points[0]) > 180) points.push(lon, yOf(-90), points[0], yOf(-90));
  const ring = { name, points, west: Infinity, east: -Infinity, top: Infinity, bottom: -Infinity, levels: [] };
  for (let i = 0; i < points.length; i += 2) {
    [ring.west, ring.east] = [Math.min(ring.west, points[i]), Math.max(ring.east, points[i])];
    [ring.top, ring.bottom] = [Math.min(ring.top, points[i + 1]), Math.max(ring.bottom, points[i + 1])];
  }
  ring.size = (ring.east - ring.west) * (ring.bottom - ring.top);
  return ring;
}

// Leaves out the points that are within a pixel or two of the one before. Each doubling of the scale has its own list.
function thinned(ring, scale) {
  const level = Math.max(0, Math.floor(Math.log2(scale)));
  if (level > 8) return ring.points;
  if (!ring.levels[level]) {
    const [{ points }, step] = [ring, 1.2 / 2 ** level];
    const kept = points.slice(0, 2);
    for (let i = 2; i < points.length; i += 2) {
      if (Math.abs(points[i] - kept.at(-2)) + Math.abs(points[i + 1] - kept.at(-1)) > step) kept.push(points[i], points[i + 1]);
    }
    ring.levels[level] = kept;
  }
  return ring.levels[level];
}

// A run of points beyond one edge of the screen is drawn as one line.
function trace(pen, camera, points, turn) {
  const edgesOf = (x, y) => (x < -2 ? 1 : x > camera.width + 2 ? 2 : 0) | (y < -2 ? 4 : y > camera.height + 2 ? 8 : 0);
  let [shared, lastX, lastY] = [0, 0, 0];
  pen.beginPath();
  for (let i = 0; i < points.length; i += 2) {
    const [x, y] = [camera.screenX(points[i] + turn), camera.screenY(points[i + 1])];
    const edges = edgesOf(x, y);
    if ((shared & edges) === 0) {
      if (shared) pen.lineTo(lastX, lastY);
      pen.lineTo(x, y);
      shared = edges;
    } else {
      shared &= edges;
    }
    [lastX, lastY] = [x, y];
  }
  pen.lineTo(lastX, lastY);
  pen.closePath();
}

// The longitudes at which a ring crosses a parallel, from west to east. It holds those between the first and the second, and so on.
function crossings(points, y) {
  const found = [];
  for (let i = 0, j = points.length - 2; i < points.length; j = i, i += 2) {
    if (points[i + 1] > y !== points[j + 1] > y) found.push(points[i] + (points[j] - points[i]) * (y - points[i + 1]) / (points[j + 1] - points[i + 1]));
  }
  return found.sort((a, b) => a - b);
}

function holds(ring, x, y) {
  const isInBox = x >= ring.west && x <= ring.east && y >= ring.top && y <= ring.bottom;
  return isInBox && crossings(ring.points, y).filter(crossing => crossing < x).length % 2 === 1;
}

// Each name goes in the widest stretch of its country that is in view, of a few that are tried.
function drawNames(pen, camera, named) {
  Object.assign(pen, { fillStyle: colours.name, font: '500 12px "Segoe UI", Inter, Arial, sans-serif', textAlign: 'center', textBaseline: 'middle' });
  const done = new Set();
  for (const { ring, turn } of named) {
    const [top, bottom] = [Math.max(camera.screenY(ring.top), 40), Math.min(camera.screenY(ring.bottom), camera.height - 30)];
    let best = { width: pen.measureText(ring.name).width };
    for (const share of [0.3, 0.7, 0.15, 0.85, 0.5]) {
      const y = top + (bottom - top) * share;
      const edges = crossings(thinned(ring, camera.scale), camera.y + (y - camera.height / 2) / camera.scale);
      for (let i = 0; i < edges.length; i += 2) {
        const [left, right] = [Math.max(camera.screenX(edges[i] + turn), 0), Math.min(camera.screenX(edges[i + 1] + turn), camera.width)];
        if (right - left > best.width * 1.1) best = { width: right - left, x: (left + right) / 2, y };
      }
    }
    if (best.x && !done.has(ring.name)) {
      done.add(ring.name);
      pen.fillText(ring.name, best.x, best.y);
    }
  }
}
