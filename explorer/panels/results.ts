import type { Answer } from '../api/answer.js';
import type { Item } from '../api/items.js';
import { byId, element, fill } from '../dom.js';
import { LatestRequest } from '../latest-request.js';
import { GraphView } from './graph-view.js';
import type { Open } from './item-link.js';
import { TableView } from './table-view.js';

type View = 'graph' | 'table';

/** What stands in place of an answer that has no rows. */
export interface Notice {
  readonly summary: string;
  readonly content: Node;
}

export function notice(summary: string, heading: string, advice?: string): Notice {
  return { summary, content: element('div', {}, element('h2', {}, heading), advice && element('p', {}, advice)) };
}

/** The latest answer, as a drawing or a table. */
export class Results {
  readonly #panel = byId('results');
  readonly #more = byId('more');
  readonly #switches = [...byId('views').querySelectorAll('input')];
  readonly #work = new LatestRequest();
  readonly #graph: GraphView;
  readonly #table: TableView;
  /** Once the user has picked a view, it is used for every later answer. */
  #preferred: View | undefined;
  /** An answer whose drawing is put off until the graph view is shown. */
  #undrawn: Answer | undefined;

  constructor(openDetails: Open) {
    this.#graph = new GraphView(openDetails);
    this.#table = new TableView(openDetails, (error) => this.#fail(error));
    for (const input of this.#switches) {
      input.onchange = () => {
        this.#preferred = input.value as View;
        this.#switchTo(this.#preferred);
      };
    }
  }

  /** Aborts whatever is still loading. */
  async load(fetch: (signal: AbortSignal) => Promise<Answer | Notice>, view?: View): Promise<void> {
    const signal = this.#work.restart();
    this.#panel.ariaBusy = 'true';
    try {
      const outcome = await fetch(signal);
      if ('content' in outcome) this.#showNotice(outcome);
      else if (outcome.rows.length === 0) this.#showNotice(notice('No results', 'Nothing matches'));
      else await this.#showAnswer(outcome, view, signal);
    } catch (error) {
      this.#fail(error as Error);
    }
    if (!signal.aborted) this.#panel.ariaBusy = 'false';
  }

  reveal(item: Item): void {
    if (!byId('graph-view').hidden) this.#graph.reveal(item);
  }

  async #showAnswer(answer: Answer, view: View | undefined, signal: AbortSignal): Promise<void> {
    const items = await this.#table.show(answer);
    signal.throwIfAborted();
    const hasEdges =
      answer.statementIds !== undefined ||
      Boolean(answer.paths?.size) ||
      items.some(({ kind }) => kind === 'Statement');
    this.#undrawn = answer;
    this.#summarise(answer);
    this.#switchTo(view ?? this.#preferred ?? (hasEdges ? 'graph' : 'table'));
  }

  #showNotice(shown: Notice): void {
    fill(byId('notice'), shown.content);
    this.#summarise(shown);
    this.#switchTo(undefined);
  }

  #fail({ name, message }: Error): void {
    if (name !== 'AbortError') this.#showNotice(notice('Failed', 'That did not work', message));
  }

  #summarise({ summary, more }: Pick<Answer, 'summary' | 'more'>): void {
    fill(byId('summary'), summary);
    fill(this.#more, more?.label);
    this.#more.hidden = !more;
    this.#more.onclick = () => more && this.load(more.load, 'table');
  }

  #switchTo(view: View | undefined): void {
    byId('notice').hidden = view !== undefined;
    for (const input of this.#switches) {
      input.disabled = view === undefined;
      input.checked = input.value === view;
      byId(`${input.value}-view`).hidden = !input.checked;
    }
    if (view !== 'graph' || !this.#undrawn) return;
    this.#graph.show(this.#undrawn);
    this.#undrawn = undefined;
  }
}
