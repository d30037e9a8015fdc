import { type Answer, idsIn } from '../api/answer.js';
import { type Connection, type Item, isLabelling } from '../api/items.js';
import { linksAmong, linksOf, type Side } from '../api/links.js';
import { byId, fill, reportIn } from '../dom.js';
import { Canvas } from '../drawing/canvas.js';
import { Scene } from '../drawing/scene.js';
import type { Point } from '../drawing/stress.js';
import { LatestRequest } from '../latest-request.js';
import { formatNumber } from '../text.js';
import { describe } from './item-link.js';

const MAX_ROWS = 30;
const MAX_NODES = 100;
const MAX_LINKS = 50;
const LINKS_PER_CLICK = 10;
const MAX_SCENE_SIZE = 300;
const ZOOM_STEP = 1.3;
const SIDES: readonly Side[] = ['outgoing', 'incoming'];
const HINT = 'Click a node or an edge to expand it.';
const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** Draws the start of an answer, and grows the drawing where the user clicks. */
export class GraphView {
  readonly #note = byId('drawing-note');
  readonly #canvas: Canvas;
  readonly #work = new LatestRequest();
  /** How far each side of each node has been expanded. */
  readonly #expanded = new Map<string, Connection<Item>['pageInfo']>();
  #scene = new Scene();

  constructor(private readonly onOpen: (item: Item) => void) {
    const container = byId('drawing');
    this.#canvas = new Canvas(container, (item, key) => this.#pick(item, key));
    container.onkeydown = (event) => this.#onKey(event);
    byId('zoom-in').onclick = () => this.#canvas.zoomBy(ZOOM_STEP);
    byId('zoom-out').onclick = () => this.#canvas.zoomBy(1 / ZOOM_STEP);
    byId('fit').onclick = () => this.#canvas.fit();
  }

  show(answer: Answer): void {
    const signal = this.#work.restart();
    this.#scene = new Scene();
    this.#expanded.clear();
    this.#canvas.clear();
    fill(this.#note, 'Drawing…');
    reportIn(this.#note, this.#draw(answer, signal));
  }

  /** Marks an item that was picked elsewhere, drawing it if need be. */
  reveal(item: Item): void {
    if (item.kind !== 'Literal') this.#add([item]);
    this.#canvas.mark(item.id);
  }

  async #draw({ rows, statementIds, paths, lookUp }: Answer, signal: AbortSignal): Promise<void> {
    const cells = statementIds?.slice(0, MAX_ROWS) ?? idsIn(rows.slice(0, MAX_ROWS));
    const ids = [...new Set(cells.flatMap((id) => paths?.get(id)?.statements ?? id))].slice(0, MAX_NODES);
    const items = [...(await lookUp(ids, signal)).values()];
    const links = statementIds || paths?.size ? [] : await linksAmong(items, MAX_LINKS, signal);
    this.#add([...items.filter(({ kind }) => kind !== 'Literal'), ...links]);
    const extent = rows.length > MAX_ROWS ? `The first ${formatNumber(MAX_ROWS)} rows are drawn. ` : '';
    fill(this.#note, this.#scene.size > 0 ? extent + HINT : 'These rows hold only values, which the table shows.');
  }

  #pick(item: Item, key: string): void {
    this.#canvas.mark(key);
    this.onOpen(item);
    if (this.#scene.size < MAX_SCENE_SIZE) reportIn(this.#note, this.#expand(item, this.#work.signal));
    else fill(this.#note, 'The drawing is full. Search or run a query to start another.');
  }

  async #expand(item: Item, signal: AbortSignal): Promise<void> {
    const sides = SIDES.filter((side) => this.#expanded.get(side + item.id)?.hasNextPage ?? true);
    const pages = await Promise.all(
      sides.map((side) => {
        const after = this.#expanded.get(side + item.id)?.endCursor;
        return linksOf(item, side, { first: LINKS_PER_CLICK, after }, signal);
      }),
    );
    for (const [index, side] of sides.entries()) this.#expanded.set(side + item.id, pages[index].pageInfo);
    const links = pages.flatMap(({ nodes }) => nodes).filter((link) => !isLabelling(link));
    // A literal that several statements share becomes one node, where their edges meet.
    this.#add(item.kind === 'Literal' && links.length < 2 ? links : [item, ...links]);
    fill(this.#note, pages.some(({ pageInfo }) => pageInfo.hasNextPage) ? 'It has more edges: click it again.' : HINT);
  }

  #add(items: readonly Item[]): void {
    const before = this.#scene.size;
    for (const item of items) this.#scene.add(item);
    if (this.#scene.size > before) this.#canvas.show(this.#scene.figures());
  }

  #onKey(event: KeyboardEvent): void {
    const canvas = this.#canvas;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      canvas.step(ARROWS[event.key]);
      fill(this.#note, canvas.current && describe(canvas.current.item));
    } else if (event.key === 'Enter' && canvas.current) this.#pick(canvas.current.item, canvas.current.key);
    else if (event.key === '+' || event.key === '-') canvas.zoomBy(event.key === '+' ? ZOOM_STEP : 1 / ZOOM_STEP);
    else return;
    event.preventDefault();
  }
}
