// The part of the world that the map shows. The map is Mercator's, on a sphere, so that an ellipse keeps its shape.
// Its plane is in degrees of the equator, with y running down as on the screen.

const radians = Math.PI / 180;
const metresPerDegree = 111_195;
// Pixels to a degree: the limit is about a tenth of a millimetre to a pixel.
const largestScale = 1e9;

export function yOf(lat) {
  const nearPole = 89.999;
  return -Math.asinh(Math.tan(Math.max(-nearPole, Math.min(nearPole, lat)) * radians)) / radians;
}

export function latOf(y) {
  return Math.atan(Math.sinh(-y * radians)) / radians;
}

/** The same longitude, by whole turns, as near as can be to another. */
export function beside(lon, other) {
  return lon + 360 * Math.round((other - lon) / 360);
}

export class Camera {
  x = 0;
  y = yOf(25);
  scale = 3;
  width = 1;
  height = 1;

  screenX(x) { return (x - this.x) * this.scale + this.width / 2; }
  screenY(y) { return (y - this.y) * this.scale + this.height / 2; }

  metresPerPixel(y = this.y) { return metresPerDegree * Math.cos(latOf(y) * radians) / this.scale; }

  /** How far, in whole turns, to shift something that spans those longitudes, for each time that it is in view. */
  turns(west, east) {
    const half = this.width / 2 / this.scale;
    const shifts = [];
    for (let turn = Math.ceil((this.x - half - east) / 360); west + 360 * turn <= this.x + half; turn++) shifts.push(360 * turn);
    return shifts;
  }

  pan(right, down) {
    this.x += right / this.scale;
    this.y = Math.max(yOf(90), Math.min(yOf(-90), this.y + down / this.scale));
  }

  /** Zooms about a place on the screen. */
  zoom(factor, atX = this.width / 2, atY = this.height / 2) {
    this.pan(atX - this.width / 2, atY - this.height / 2);
    this.scale = Math.max(this.width / 360, Math.min(largestScale, this.scale * factor));
    this.pan(this.width / 2 - atX, this.height / 2 - atY);
  }

  /** Shows a box, and at least so many metres from top to bottom. */
  frame({ west, east, top, bottom }, leastMetres) {
    const margin = 0.74;
    [this.x, this.y, this.scale] = [(west + east) / 2, (top + bottom) / 2, 1];
    this.zoom(Math.min(margin * this.width / (east - west), margin * this.height / (bottom - top), this.metresPerPixel() * this.height / leastMetres));
  }
}
