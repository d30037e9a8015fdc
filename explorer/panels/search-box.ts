import { completions } from '../api/finding.js';
import type { Item } from '../api/items.js';
import { byId, element, fill, span } from '../dom.js';
import { LatestRequest } from '../latest-request.js';
import { classDot, describe } from './item-link.js';

const MAX_SUGGESTIONS = 8;
const DEBOUNCE_MS = 120;

/** Suggests nodes as the user types. Enter with no suggestion marked searches for the words. */
export class SearchBox {
  readonly #input = byId<HTMLInputElement>('search');
  readonly #list = byId('suggestions');
  readonly #work = new LatestRequest();
  #suggestions: readonly Item[] = [];
  #marked = -1;

  constructor(private readonly listeners: { onSearch(text: string): void; onPick(item: Item): void }) {
    this.#input.oninput = () => {
      const signal = this.#work.restart();
      this.#mark(-1);
      setTimeout(() => this.#suggest(signal), DEBOUNCE_MS);
    };
    this.#input.onblur = () => this.#dismiss();
    this.#input.onkeydown = (event) => this.#onKey(event);
    // A click on a suggestion must not close the list before it lands.
    this.#list.onmousedown = (event) => event.preventDefault();
    byId('search-form').onsubmit = (event) => {
      event.preventDefault();
      this.#submit(this.#suggestions[this.#marked]);
    };
  }

  #submit(item: Item | undefined): void {
    const text = this.#input.value.trim();
    this.#dismiss();
    this.#input.value = '';
    if (item) this.listeners.onPick(item);
    else if (text) this.listeners.onSearch(text);
  }

  async #suggest(signal: AbortSignal): Promise<void> {
    const text = this.#input.value.trim();
    // A failure is left for the search itself to report.
    const items = text ? await completions(text, MAX_SUGGESTIONS, signal).catch(() => []) : [];
    if (!signal.aborted) this.#offer(items);
  }

  #dismiss(): void {
    this.#work.restart();
    this.#offer([]);
  }

  #offer(items: readonly Item[]): void {
    const options = items.map((item, index) =>
      element(
        'div',
        { id: `suggestion-${index}`, role: 'option', onclick: () => this.#submit(item) },
        span('name', classDot(item.types?.[0]?.iri), describe(item)),
        span('id', item.shortId),
      ),
    );
    this.#suggestions = items;
    fill(this.#list, ...options);
    this.#list.hidden = items.length === 0;
    this.#input.ariaExpanded = String(items.length > 0);
    this.#mark(-1);
  }

  #mark(marked: number): void {
    this.#marked = marked;
    for (const [index, option] of [...this.#list.children].entries()) option.ariaSelected = String(index === marked);
    this.#input.setAttribute('aria-activedescendant', this.#list.children[marked]?.id ?? '');
  }

  #onKey(event: KeyboardEvent): void {
    const count = this.#suggestions.length;
    if (count === 0) return;
    if (event.key === 'ArrowDown') this.#mark((this.#marked + 1) % count);
    else if (event.key === 'ArrowUp') this.#mark(this.#marked > 0 ? this.#marked - 1 : count - 1);
    else if (event.key === 'Escape') this.#dismiss();
    else return;
    event.preventDefault();
  }
}
