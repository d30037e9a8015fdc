import { type Answer, idsIn, type Row } from '../api/answer.js';
import type { Item } from '../api/items.js';
import { button, byId, element, fill, span } from '../dom.js';
import { LatestRequest } from '../latest-request.js';
import { formatNumber } from '../text.js';
import { itemLink, type Open } from './item-link.js';

const PAGE_SIZE = 100;

/** Shows one page of an answer at a time, however long the answer is. */
export class TableView {
  readonly #scroller = element('div', { className: 'scroller' });
  readonly #pager = element('nav', { className: 'bar pager', ariaLabel: 'Pages' });
  readonly #work = new LatestRequest();

  constructor(
    private readonly open: Open,
    private readonly onError: (error: Error) => void,
  ) {
    fill(byId('table-view'), this.#scroller, this.#pager);
  }

  /** Returns the items on the page. */
  async show(answer: Answer, start = 0): Promise<Item[]> {
    const rows = answer.rows.slice(start, start + PAGE_SIZE);
    const items = await answer.lookUp(idsIn(rows), this.#work.restart());
    // A lone column leaves room to say more of each node.
    const isList = answer.columns.length === 1 && [...items.values()].some(({ kind }) => kind === 'Resource');
    const cellsOf = (row: Row): (HTMLElement | undefined)[] => {
      const cells = row.map((id) => (id === undefined ? undefined : items.get(id)));
      return [...cells.map((item) => item && itemLink(item, this.open)), ...(isList ? detailCellsOf(cells[0]) : [])];
    };
    const headings = ['#', ...answer.columns, ...(isList ? ['id', 'class'] : [])];
    const lines = rows.map((row, index) =>
      element('tr', {}, ...[formatNumber(start + index + 1), ...cellsOf(row)].map((cell) => element('td', {}, cell))),
    );
    const head = element('tr', {}, ...headings.map((heading) => element('th', { scope: 'col' }, heading)));
    fill(this.#scroller, element('table', {}, element('thead', {}, head), element('tbody', {}, ...lines)));
    this.#scroller.scrollTop = 0;
    this.#showPager(answer, start);
    return [...items.values()];
  }

  #showPager(answer: Answer, start: number): void {
    const total = answer.rows.length;
    const last = Math.floor((total - 1) / PAGE_SIZE) * PAGE_SIZE;
    const focused = [...this.#pager.children].indexOf(document.activeElement as Element);
    const targets = {
      First: 0,
      Previous: Math.max(0, start - PAGE_SIZE),
      Next: Math.min(last, start + PAGE_SIZE),
      Last: last,
    };
    const buttons = Object.entries(targets).map(([name, target]) => {
      const turn = button('quiet', () => this.show(answer, target).catch(this.onError), name);
      return Object.assign(turn, { ariaDisabled: String(target === start) });
    });
    const range = `${formatNumber(start + 1)}–${formatNumber(Math.min(total, start + PAGE_SIZE))} of ${formatNumber(total)}`;
    fill(this.#pager, ...buttons, span('muted push', range));
    this.#pager.hidden = total <= PAGE_SIZE;
    buttons[focused]?.focus();
  }
}

function detailCellsOf(item: Item | undefined): HTMLElement[] {
  const isResource = item?.kind === 'Resource';
  return [span('id', isResource && item.shortId), span('muted', item?.types?.map(({ label }) => label).join(', '))];
}
