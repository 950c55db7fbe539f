// The points on the map, with their ellipses and names.

import { beside, yOf } from './camera.js';

const colours = { inside: '#0b4fd0', outside: '#d3281c' };

// With more than these in view, they would hide one another.
const mostEllipses = 1500;
const mostNames = 120;
const mostDiscs = 2500;

export class Marks {
  constructor(points) {
    this.points = points;
    // A survey across the 180th meridian stays in one piece.
    for (const point of points) [point.x, point.y] = [beside(point.lon, points[0].lon), yOf(point.lat)];
    this.box = boxOf(points);
    // A few strays must not keep the rest from being seen closely.
    const inside = points.filter(point => !point.outside);
    this.mainBox = inside.length > points.length / 2 ? boxOf(inside) : this.box;
    const sizes = points.map(point => point.major).filter(Boolean).sort((a, b) => a - b);
    this.usualMajor = sizes[Math.floor(sizes.length * 0.9)] ?? 0;
    this.hasOutside = points.some(point => point.outside);
    this.hasInside = points.some(point => !point.outside);
    this.inView = [];
  }

  /** Returns how many times their true size the ellipses are drawn, or 0 if none is. `sigmas` is their level. */
  draw(pen, camera, sigmas) {
    const isComplete = this.findInView(camera);
    const spread = Math.max(this.box.east - this.box.west, this.box.bottom - this.box.top) * camera.scale;
    const isClose = Math.max(this.mainBox.east - this.mainBox.west, this.mainBox.bottom - this.mainBox.top) * camera.scale > 120 || camera.metresPerPixel() < 20;
    const times = isClose && isComplete && this.inView.length <= mostEllipses ? this.drawEllipses(pen, camera, sigmas) : 0;
    this.drawDots(pen, times > 0 || this.inView.length > 400 ? 2 : 3);
    if (spread < 40 && !isClose) this.encircle(pen, spread);
    if (isClose && this.inView.length <= mostNames) this.drawNames(pen);
    return times;
  }

  // Of many points that fall on the same few pixels, one is kept. It reports whether that left out only a few.
  findInView(camera) {
    const [cell, margin] = [2, 40];
    const columns = Math.ceil((camera.width + 2 * margin) / cell) + 1;
    const taken = new Uint8Array(columns * (Math.ceil((camera.height + 2 * margin) / cell) + 1));
    let count = 0;
    this.inView = [];
    for (const point of this.points) {
      const x = camera.screenX(beside(point.x, camera.x));
      const y = camera.screenY(point.y);
      if (x < -margin || y < -margin || x > camera.width + margin || y > camera.height + margin) continue;
      const at = Math.floor((y + margin) / cell) * columns + Math.floor((x + margin) / cell);
      const kind = point.outside ? 2 : 1;
      if (++count > mostEllipses && taken[at] & kind) continue;
      taken[at] |= kind;
      point.screenX = x;
      point.screenY = y;
      this.inView.push(point);
    }
    return count === this.inView.length;
  }

  drawDots(pen, radius) {
    if (this.inView.length > mostDiscs) return this.drawPixels(pen);
    for (const kind of ['inside', 'outside']) {
      pen.fillStyle = colours[kind];
      for (const point of this.inView) {
        if (Boolean(point.outside) !== (kind === 'outside')) continue;
        pen.beginPath();
        pen.arc(point.screenX, point.screenY, radius, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }

  // Setting pixels is many times as fast as drawing shapes, above all with no graphics card.
  drawPixels(pen) {
    const [width, height] = [pen.canvas.clientWidth, pen.canvas.clientHeight];
    if (this.layer?.width !== width || this.layer?.height !== height) this.layer = new OffscreenCanvas(width, height);
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const [inside, outside] = [colours.inside, colours.outside].map(pixelOf);
    for (const point of this.inView) {
      const [x, y] = [Math.round(point.screenX) - 1, Math.round(point.screenY) - 1];
      if (x < 0 || y < 0 || x >= width - 1 || y >= height - 1) continue;
      const at = y * width + x;
      pixels[at] = pixels[at + 1] = pixels[at + width] = pixels[at + width + 1] = point.outside ? outside : inside;
    }
    this.layer.getContext('2d').putImageData(image, 0, 0);
    pen.drawImage(this.layer, 0, 0);
  }

  // From far off a whole survey is one dot, which is easily missed.
  encircle(pen, spread) {
    if (this.inView.length === 0) return;
    const middle = values => (Math.min(...values) + Math.max(...values)) / 2;
    Object.assign(pen, { strokeStyle: this.hasOutside ? colours.outside : colours.inside, lineWidth: 2 });
    pen.beginPath();
    pen.arc(middle(this.inView.map(point => point.screenX)), middle(this.inView.map(point => point.screenY)), 12 + spread * 0.7, 0, 2 * Math.PI);
    pen.stroke();
  }

  drawEllipses(pen, camera, sigmas) {
    if (this.usualMajor === 0) return 0;
    const room = Math.min(44, 0.5 * Math.sqrt(camera.width * camera.height / Math.max(this.inView.length, 1)));
    const times = Math.max(1, roundDown(room * camera.metresPerPixel() / (sigmas * this.usualMajor)));
    Object.assign(pen, { strokeStyle: colours.inside, fillStyle: `${colours.inside}14`, lineWidth: 1 });
    for (const { major, minor = 0, azimuth = 0, y, screenX, screenY } of this.inView) {
      if (!major) continue;
      const pixels = times * sigmas / camera.metresPerPixel(y);
      pen.beginPath();
      pen.ellipse(screenX, screenY, minor * pixels, major * pixels, azimuth * Math.PI / 180, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
    return times;
  }

  drawNames(pen) {
    Object.assign(pen, { font: '12px "Segoe UI", Inter, Arial, sans-serif', textAlign: 'left', textBaseline: 'middle', fillStyle: '#17232d', strokeStyle: '#fffc', lineWidth: 3, lineJoin: 'round' });
    const placed = [];
    for (const { id, screenX, screenY } of this.inView) {
      const label = { x: screenX + 6, y: screenY - 8, width: pen.measureText(id ?? '').width };
      const overlaps = other => Math.abs(other.y - label.y) < 13 && other.x < label.x + label.width && label.x < other.x + other.width;
      if (!id || placed.some(overlaps)) continue;
      placed.push(label);
      pen.strokeText(id, label.x, label.y);
      pen.fillText(id, label.x, label.y);
    }
  }

  /** The point under a place on the screen, if there is one. */
  at(x, y) {
    let [nearest, least] = [null, 10];
    for (const point of this.inView) {
      const distance = Math.hypot(point.screenX - x, point.screenY - y);
      if (distance < least) [nearest, least] = [point, distance];
    }
    return nearest;
  }
}

function boxOf(points) {
  const box = { west: Infinity, east: -Infinity, top: Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    [box.west, box.east, box.top, box.bottom] = [Math.min(box.west, x), Math.max(box.east, x), Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  return box;
}

function pixelOf(colour) {
  const bytes = [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.of(...bytes, 255).buffer)[0];
}

/** The greatest of 1, 2 or 5 times a power of ten that is not more than the value. */
export function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [5, 2, 1].find(digit => digit * power <= value * (1 + 1e-9));
}

export function inWords(metres) {
  const [unit, size] = metres >= 1000 ? ['km', 1000] : metres >= 1 ? ['m', 1] : ['mm', 0.001];
  return `${Number((metres / size).toPrecision(3)).toLocaleString('en')} ${unit}`;
}
