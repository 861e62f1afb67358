import { percent } from '../../../network/wording.ts';
import { MAP_WIDTH, type MapData, type View } from '../map-data.ts';
import { Camera } from './camera.ts';
import { find } from './dom.ts';
import { drawNetwork, type Scene, utilizationOf } from './draw.ts';
import { routePair } from './pair.ts';

function caption(scene: Scene): string {
  const { arcs, nodes } = scene.data;
  if (arcs.length === 0) return '';
  const fullest = arcs.reduce((a, b) => (utilizationOf(b, scene) > utilizationOf(a, scene) ? b : a));
  return `Fullest: ${nodes[fullest.from].name} → ${nodes[fullest.to].name}, ${percent(utilizationOf(fullest, scene))}`;
}

export function setUpMap(data: MapData): void {
  const map = find<SVGSVGElement>('#map');
  const ends = ['#from', '#to'].map((id) => find<HTMLSelectElement>(id));
  const chosen = (name: string): string => find<HTMLInputElement>(`input[name=${name}]:checked`).value;
  const camera = new Camera(map, data.height, redraw);

  function redraw(): void {
    const view = chosen('view') as View;
    const picked = ends.filter(({ value }) => value !== '').map(({ value }) => Number(value));
    const routes =
      picked.length === 2 && picked[0] !== picked[1] ? routePair(data, view, picked[0], picked[1]) : undefined;
    const room = Math.min(1, Math.max(0.4, (6 * camera.zoom) / Math.sqrt(data.nodes.length)));
    // The drawing shrinks with the screen, but its labels must stay readable.
    const shrunk = Math.max(1, (0.85 * MAP_WIDTH) / (map.clientWidth || MAP_WIDTH));
    const [size, fontSize] = [room * Math.sqrt(shrunk), Math.max(10, 13 * room) * shrunk];
    const points = data.nodes.map((router) => camera.project(router));
    const scene: Scene = {
      data,
      points,
      view,
      shown: chosen('class') as Scene['shown'],
      size,
      fontSize,
      picked,
      routes,
    };
    find('#land').setAttribute('transform', `translate(${camera.x} ${camera.y}) scale(${camera.zoom})`);
    find('#network').replaceChildren(...drawNetwork(scene));
    find('#fullest').textContent = caption(scene);
    find('#routes').replaceChildren(...(routes?.description ?? []));
  }

  function pick(from: string, to: string): void {
    [ends[0].value, ends[1].value] = [from, to];
    redraw();
  }

  find('#map-controls').addEventListener('change', redraw);
  addEventListener('resize', redraw);
  find('#clear').addEventListener('click', () => pick('', ''));
  map.addEventListener('click', ({ target }) => {
    const router = target instanceof SVGElement ? target.dataset.router : undefined;
    if (router === undefined || camera.dragged) return;
    if (ends[0].value !== '' && ends[1].value === '') pick(ends[0].value, router);
    else if (data.nodes[Number(router)].kind) pick(ends[0].value, router);
    else pick(router, '');
  });
  redraw();
}
