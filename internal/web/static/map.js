// The map of step 3. Its element's data attributes say what to show.

import { beside, Camera, latOf, yOf } from './camera.js';
import { inWords, Marks, roundDown } from './marks.js';
import { Outlines } from './outlines.js';
import { complain } from './server.js';

const areaStyles = { from: { colour: '#14607a', dashes: [] }, to: { colour: '#7b4bb7', dashes: [7, 5] } };

export class PointMap {
  camera = new Camera();
  outlines = new Outlines();
  marks = null;
  areas = [];
  where = '';

  /** `tell` is given a sentence about where the points are. */
  constructor(element, tell) {
    Object.assign(this, { element, tell, canvas: element.querySelector('canvas') });
    this.loaded = this.outlines.load().then(() => this.redraw(), complain);
    new ResizeObserver(() => this.hasBeenMoved ? this.redraw() : this.look('region')).observe(this.canvas);
    element.querySelector('.tools').addEventListener('click', ({ target }) => this.look(target.dataset.view));
    this.followPointer();
    this.followKeys();
  }

  /** Takes in a new view of the page. The zoom is kept unless the points have moved. */
  async update() {
    const { points: digest, areas } = this.element.dataset;
    const areasChanged = areas !== this.areasText;
    [this.areas, this.areasText] = [JSON.parse(areas), areas];
    if (digest !== this.digest) {
      [this.digest, this.marks, this.where] = [digest, null, ''];
      this.tell('');
      const [points] = await Promise.all([digest ? fetch('points').then(reply => reply.json()).catch(() => []) : [], this.loaded]);
      if (digest !== this.digest) return;
      this.marks = points.length > 0 ? new Marks(points) : null;
      this.where = this.describe();
      this.look('region');
    } else if (areasChanged && !this.hasBeenMoved) {
      this.look('region');
    }
    this.tell(this.where);
    this.redraw();
  }

  describe() {
    if (!this.marks) return '';
    const { points, box } = this.marks;
    const extremes = [point => point.x === box.west, point => point.x === box.east, point => point.y === box.top, point => point.y === box.bottom];
    const middle = points[points.length >> 1];
    const places = [...new Set([middle, ...extremes.map(test => points.find(test))].map(({ x, y }) => this.outlines.describe(x, y)))];
    // A survey that is in a country may well reach its coast.
    const distinct = places.filter(place => !places.includes(place.replace('on or near the coast of', 'in')) || place.startsWith('in '));
    const position = `${Math.abs(middle.lat).toFixed(2)}°${middle.lat < 0 ? 'S' : 'N'} ${Math.abs(middle.lon).toFixed(2)}°${middle.lon < 0 ? 'W' : 'E'}`;
    const others = distinct.length > 1 ? `, and at least one ${distinct.slice(1).join(' or ')}` : '';
    return `${points.length > 1 ? 'The points land' : 'The point lands'} ${distinct[0]}, near ${position}${others}.`;
  }

  /** The latitude and the longitude of the middle. */
  centre() {
    return `${latOf(this.camera.y).toFixed(4)},${beside(this.camera.x, 0).toFixed(4)}`;
  }

  look(view) {
    this.measure();
    this.hasBeenMoved = view !== 'region';
    if (view === 'in' || view === 'out') this.camera.zoom(view === 'in' ? 2 : 0.5);
    else if (view === 'points' && this.marks) this.camera.frame(this.marks.mainBox, Math.max(10, 20 * this.marks.usualMajor));
    else if (view === 'region' && this.marks) this.camera.frame(this.region(), 900e3);
    else if (view === 'region') this.camera.frame({ west: -130, east: 150, top: yOf(55), bottom: yOf(-10) }, 1);
    this.redraw();
  }

  // The points, with each area that is small or that misses them. One that holds them and spans a continent would only make them harder to place.
  region() {
    const box = { ...this.marks.box };
    for (const area of this.areas) {
      const middle = beside(area.west + area.width / 2, (box.west + box.east) / 2);
      const own = { west: middle - area.width / 2, east: middle + area.width / 2, top: yOf(Math.min(area.north, 80)), bottom: yOf(Math.max(area.south, -80)) };
      const meets = own.west <= box.east && own.east >= box.west && own.top <= box.bottom && own.bottom >= box.top;
      if (meets && Math.max(area.width, area.north - area.south) > 20) continue;
      Object.assign(box, { west: Math.min(box.west, own.west), east: Math.max(box.east, own.east), top: Math.min(box.top, own.top), bottom: Math.max(box.bottom, own.bottom) });
    }
    return box;
  }

  measure() {
    [this.camera.width, this.camera.height] = [this.canvas.clientWidth || 1, this.canvas.clientHeight || 1];
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  draw() {
    const { camera, canvas } = this;
    this.measure();
    const [width, height] = [camera.width, camera.height].map(size => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = canvas.getContext('2d', { alpha: false });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.outlines.draw(pen, camera);
    for (const area of this.areas) drawArea(pen, camera, area);
    const times = this.marks?.draw(pen, camera, Number(this.element.dataset.magnify)) ?? 0;
    if (this.element.hasAttribute('data-pointing')) drawCross(pen, camera);
    drawScale(pen, camera);
    this.showLegend(times);
  }

  showLegend(times) {
    const level = `${Number(Number(this.element.dataset.level).toPrecision(6))}% ellipses of the file's own uncertainty`;
    const entries = [
      this.marks?.hasInside && ['inside', 'Your points'],
      this.marks?.hasOutside && ['outside', 'Points outside an area'],
      ...this.areas.map(area => [area.side, `Area of ${area.name}`]),
      times > 0 && ['ellipse', `${level}, ${times > 1 ? `at ${Math.round(times).toLocaleString('en')} times their size` : 'to scale'}`],
      times === 0 && this.marks?.usualMajor > 0 && ['remark', 'Zoom in for the ellipses'],
      !this.outlines.showsAt(this.camera) && ['remark', 'Coasts are not shown this close'],
    ].filter(Boolean);
    if (String(entries) === this.legendText) return;
    this.legendText = String(entries);
    const items = entries.map(([className, textContent]) => Object.assign(document.createElement('li'), { className, textContent }));
    this.element.querySelector('.legend').replaceChildren(...items);
  }

  move(change) {
    change(this.camera);
    this.hasBeenMoved = true;
    this.showTip(null);
    this.redraw();
  }

  followPointer() {
    const { canvas } = this;
    let drag = null;
    canvas.addEventListener('pointerdown', event => {
      drag = { x: event.offsetX, y: event.offsetY, distance: 0 };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener('pointermove', ({ offsetX: x, offsetY: y }) => {
      if (!drag) return this.showTip(this.marks?.at(x, y));
      this.move(camera => camera.pan(drag.x - x, drag.y - y));
      drag = { x, y, distance: drag.distance + Math.hypot(drag.x - x, drag.y - y) };
    });
    canvas.addEventListener('pointerup', ({ offsetX: x, offsetY: y }) => {
      const isClick = drag?.distance < 4;
      drag = null;
      if (isClick && this.element.hasAttribute('data-pointing')) this.move(camera => closeIn(camera, x, y));
      else if (isClick) this.showTip(this.marks?.at(x, y));
    });
    canvas.addEventListener('pointercancel', () => { drag = null; });
    canvas.addEventListener('pointerleave', () => this.showTip(null));
    canvas.addEventListener('dblclick', event => this.move(camera => camera.zoom(3, event.offsetX, event.offsetY)));
    canvas.addEventListener('wheel', event => {
      // Until the map has been clicked, the wheel scrolls the page.
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.move(camera => camera.zoom(2 ** (-pixels / 200), event.offsetX, event.offsetY));
    }, { passive: false });
  }

  followKeys() {
    const step = 60;
    const moves = {
      ArrowLeft: camera => camera.pan(-step, 0), ArrowRight: camera => camera.pan(step, 0),
      ArrowUp: camera => camera.pan(0, -step), ArrowDown: camera => camera.pan(0, step),
      '+': camera => camera.zoom(2), '=': camera => camera.zoom(2), '-': camera => camera.zoom(0.5),
    };
    this.canvas.addEventListener('keydown', event => {
      if (!moves[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.move(moves[event.key]);
    });
  }

  showTip(point) {
    const tip = this.element.querySelector('.tip');
    tip.hidden = !point;
    if (!point) return;
    const sigmas = Number(this.element.dataset.magnify);
    const ellipse = point.major && `Ellipse ${inWords(point.major * sigmas)} by ${inWords((point.minor ?? 0) * sigmas)} (half-axes)`;
    tip.textContent = [point.id, `Row ${point.row}${point.file ? ` of ${point.file}` : ''}`, ellipse].filter(Boolean).join('\n');
    tip.style.left = `${Math.max(0, Math.min(point.screenX + 10, this.camera.width - tip.offsetWidth))}px`;
    tip.style.top = `${point.screenY + 10}px`;
  }
}

// A click puts the cross on a place, and comes nearer until the next click can be good to some kilometres.
function closeIn(camera, x, y) {
  camera.pan(x - camera.width / 2, y - camera.height / 2);
  if (camera.metresPerPixel() > 4000) camera.zoom(4);
}

function drawArea(pen, camera, area) {
  const { colour, dashes } = areaStyles[area.side];
  // An edge that is far off the screen would take long to dash.
  const within = (value, size) => Math.max(-10, Math.min(size + 10, value));
  const [top, bottom] = [area.north, area.south].map(lat => within(camera.screenY(yOf(lat)), camera.height));
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1.6 });
  pen.setLineDash(dashes);
  for (const turn of camera.turns(area.west, area.west + area.width)) {
    const [left, right] = [area.west, area.west + area.width].map(lon => within(camera.screenX(lon + turn), camera.width));
    pen.strokeRect(left, top, right - left, bottom - top);
  }
  pen.setLineDash([]);
}

function drawCross(pen, camera) {
  const [x, y, arm] = [camera.width / 2, camera.height / 2, 14];
  Object.assign(pen, { strokeStyle: '#d3281c', lineWidth: 2 });
  pen.stroke(new Path2D(`M${x - arm} ${y}h${2 * arm}M${x} ${y - arm}v${2 * arm}`));
}

function drawScale(pen, camera) {
  const metres = roundDown(130 * camera.metresPerPixel());
  const [left, base] = [14, camera.height - 14];
  Object.assign(pen, { strokeStyle: '#17232d', fillStyle: '#17232d', lineWidth: 1.5, font: '12px "Segoe UI", Inter, Arial, sans-serif', textAlign: 'left', textBaseline: 'bottom' });
  pen.stroke(new Path2D(`M${left} ${base - 5}v5h${metres / camera.metresPerPixel()}v-5`));
  pen.fillText(inWords(metres), left + 5, base - 3);
}
