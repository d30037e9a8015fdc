import cytoscape, { type Core, type NodeSingular } from 'cytoscape';
import type { Item } from '../api/items.js';
import { appearanceOf, elementsOf, stylesheet } from './appearance.js';
import { layOut } from './layout.js';
import type { Figure } from './scene.js';
import type { Point } from './stress.js';

const MARGIN = 24;
const ANIMATION = { duration: 300, easing: 'ease-in-out' } as const;
const MAX_FIT_ZOOM = 1.15;
/** Below this zoom the captions are hard to read, so the view stays on the current figure in place of fitting all. */
const MIN_LEGIBLE_ZOOM = 0.65;

/** Shows figures, and lets the user pan, zoom, drag and pick them. */
export class Canvas {
  readonly #core: Core;

  constructor(
    private readonly container: HTMLElement,
    onPick: (item: Item, key: string) => void,
  ) {
    const core = cytoscape({ container, style: stylesheet(), minZoom: 0.1, maxZoom: 3, autounselectify: true });
    this.#core = core;
    core.on('tap', '*', ({ target }) => {
      const key = target.data('statement') ?? target.id();
      onPick(core.$id(key).data('item'), key);
    });
    core.on('mouseover mouseout', '*', ({ type }) => container.classList.toggle('pointing', type === 'mouseover'));
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => core.style(stylesheet()));
    new ResizeObserver(() => this.#frame()).observe(container);
  }

  get current(): { readonly item: Item; readonly key: string } | undefined {
    const [node] = this.#core.nodes('.current');
    return node && { item: node.data('item'), key: node.id() };
  }

  clear(): void {
    this.#core.stop(true).elements().stop(true).remove();
  }

  /** Figures that are already drawn are animated to their new positions. */
  show(figures: readonly Figure[]): void {
    const core = this.#core;
    const { current } = this;
    const before = new Map(core.nodes().map((node) => [node.id(), { ...node.position() }]));
    const viewBefore = { zoom: core.zoom(), pan: { ...core.pan() } };
    const shapes = figures.map(({ key, item, ends }) => ({
      key,
      ends,
      position: before.get(key),
      ...appearanceOf(item),
    }));
    const after = layOut(shapes, this.container.getBoundingClientRect());
    this.clear();
    const nodes = core.add(elementsOf(figures)).nodes();
    const placeOf = (node: NodeSingular): Point => after.get(node.id()) as Point;
    nodes.positions(placeOf);
    if (current) this.mark(core.$id(current.key).empty() ? current.item.id : current.key);
    this.#frame();
    if (before.size === 0 || matchMedia('(prefers-reduced-motion)').matches) return;

    const viewAfter = { zoom: core.zoom(), pan: { ...core.pan() } };
    const source = current && before.get(current.key);
    nodes.positions((node) => before.get(node.id()) ?? source ?? placeOf(node));
    core.viewport(viewBefore).animate(viewAfter, ANIMATION);
    for (const node of nodes) node.animate({ position: placeOf(node) }, ANIMATION);
  }

  /** Makes a figure the current one, and brings it into view. */
  mark(key: string): void {
    const core = this.#core;
    core.elements().removeClass('current');
    const node = core.$id(key).addClass('current');
    if (node.empty()) return;
    node
      .connectedEdges()
      .filter((edge) => edge.data('statement') === key)
      .addClass('current');
    const { x, y } = node.renderedPosition();
    if (x < 0 || y < 0 || x > core.width() || y > core.height()) core.center(node);
  }

  /** Moves the mark to the nearest figure in a direction. */
  step(direction: Point): void {
    const nodes = this.#core.nodes();
    const [from] = nodes.filter('.current');
    const distanceTo = (node: NodeSingular): number => {
      if (!from) return 0;
      const [x, y] = [node.position('x') - from.position('x'), node.position('y') - from.position('y')];
      const ahead = x * direction.x + y * direction.y;
      return ahead > 0 ? ahead + 2 * Math.abs(x * direction.y + y * direction.x) : Number.POSITIVE_INFINITY;
    };
    const { ele: nearest } = nodes.min((node) => distanceTo(node as NodeSingular));
    if (nearest) this.mark(nearest.id());
  }

  zoomBy(factor: number): void {
    const core = this.#core;
    core.zoom({ level: core.zoom() * factor, renderedPosition: { x: core.width() / 2, y: core.height() / 2 } });
  }

  fit(): void {
    const core = this.#core;
    core.resize().fit(undefined, MARGIN);
    if (core.zoom() > MAX_FIT_ZOOM) core.zoom(MAX_FIT_ZOOM).center();
  }

  #frame(): void {
    this.fit();
    const current = this.#core.nodes('.current');
    if (current.nonempty() && this.#core.zoom() < MIN_LEGIBLE_ZOOM) this.#core.zoom(MIN_LEGIBLE_ZOOM).center(current);
  }
}
