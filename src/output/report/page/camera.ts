import { MAP_WIDTH } from '../map-data.ts';
import { find } from './dom.ts';

export interface Point {
  x: number;
  y: number;
}

const MOST_ZOOM = 16;
const ZOOM_STEP = 1.6;
const PAN_STEP = 80;

/** Zooming spreads the routers out but leaves them and their labels the same size, which is what a dense map needs. */
export class Camera {
  zoom = 1;
  x = 0;
  y = 0;
  /** The last press of the pointer moved the map, and so was no click. */
  dragged = false;
  private readonly height: number;
  private readonly redraw: () => void;

  constructor(map: SVGSVGElement, height: number, redraw: () => void) {
    this.height = height;
    this.redraw = redraw;
    const actions: Record<string, () => void> = {
      '+': () => this.zoomBy(ZOOM_STEP),
      '=': () => this.zoomBy(ZOOM_STEP),
      '-': () => this.zoomBy(1 / ZOOM_STEP),
      '0': () => this.zoomBy(0),
      ArrowLeft: () => this.pan(PAN_STEP, 0),
      ArrowRight: () => this.pan(-PAN_STEP, 0),
      ArrowUp: () => this.pan(0, PAN_STEP),
      ArrowDown: () => this.pan(0, -PAN_STEP),
    };
    for (const key of '+-0') find(`[data-key="${key}"]`).addEventListener('click', actions[key]);
    map.addEventListener('keydown', (event) => {
      if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    });
    map.addEventListener('pointerdown', () => {
      this.dragged = false;
    });
    map.addEventListener('pointermove', ({ buttons, movementX, movementY }) => {
      if (buttons !== 1 || this.zoom === 1) return;
      this.dragged ||= Math.hypot(movementX, movementY) > 1;
      this.pan((movementX * MAP_WIDTH) / map.clientWidth, (movementY * MAP_WIDTH) / map.clientWidth);
    });
  }

  project({ x, y }: Point): Point {
    return { x: x * this.zoom + this.x, y: y * this.zoom + this.y };
  }

  private zoomBy(factor: number): void {
    const zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    const growth = zoom / this.zoom - 1;
    this.zoom = zoom;
    this.pan((this.x - MAP_WIDTH / 2) * growth, (this.y - this.height / 2) * growth);
  }

  private pan(right: number, down: number): void {
    this.x = Math.min(0, Math.max(MAP_WIDTH * (1 - this.zoom), this.x + right));
    this.y = Math.min(0, Math.max(this.height * (1 - this.zoom), this.y + down));
    this.redraw();
  }
}
