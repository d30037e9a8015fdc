import { classes, type Facet, facets, facetValues, type Selection } from '../api/finding.js';
import { RDFS_LABEL } from '../api/items.js';
import { button, byId, element, fill, reportIn, span } from '../dom.js';
import { LatestRequest } from '../latest-request.js';
import { counted, formatNumber } from '../text.js';
import { classDot, describe } from './item-link.js';

export const EVERYTHING: Selection = { values: [] };

const OPEN_FACETS = 4;
const FIRST_VALUES = 6;
/** The values of a larger selection are counted only for the facets that the user opens. */
const LARGE_SELECTION = 20_000;

export function isEverything({ search, type, values }: Selection): boolean {
  return !search && !type && values.length === 0;
}

/** The graph's classes or, once something is selected, the ways to narrow it. */
export class Facets {
  readonly #panel = byId('facets');
  readonly #work = new LatestRequest();

  constructor(private readonly select: (selection: Selection) => void) {}

  show(selection: Selection): void {
    const signal = this.#work.restart();
    const hadFocus = this.#panel.contains(document.activeElement);
    const body = element('div', { tabIndex: -1 }, element('h3', {}, 'Counting…'));
    fill(this.#panel, element('div', { className: 'chips' }, ...this.#chips(selection)), body);
    if (hadFocus) body.focus();
    reportIn(
      body,
      isEverything(selection) ? this.#listClasses(body, signal) : this.#listFacets(body, selection, signal),
    );
  }

  #chips(selection: Selection): HTMLElement[] {
    const { search, type, values } = selection;
    const chip = (text: string, rest: Partial<Selection>): HTMLElement => {
      const remove = button('chip', () => this.select({ ...selection, ...rest }), span('name', text), '×');
      return Object.assign(remove, { ariaLabel: `Remove ${text}` });
    };
    return [
      ...(search ? [chip(`“${search}”`, { search: undefined })] : []),
      ...(type ? [chip(type.label, { type: undefined })] : []),
      ...values.map((value) =>
        chip(`${value.predicate.label}: ${describe(value.node)}`, {
          values: values.filter((other) => other !== value),
        }),
      ),
    ];
  }

  async #listClasses(body: HTMLElement, signal: AbortSignal): Promise<void> {
    const choices = (await classes(signal)).map((type) =>
      choice([classDot(type.iri), type.label], type.instanceCount, () => this.select({ ...EVERYTHING, type })),
    );
    fill(body, element('h3', {}, 'Classes'), ...choices, choices.length === 0 && span('muted', 'No node has a class.'));
  }

  async #listFacets(body: HTMLElement, selection: Selection, signal: AbortSignal): Promise<void> {
    const { totalCount, facets: all } = await facets(selection, signal);
    const groups = all
      .filter(({ predicate }) => predicate.iri !== RDFS_LABEL)
      .map((facet) => this.#group(facet, selection, signal));
    fill(body, element('h3', {}, counted(totalCount, 'node')), ...groups);
    if (totalCount <= LARGE_SELECTION) for (const group of groups.slice(0, OPEN_FACETS)) group.open = true;
  }

  #group({ predicate, count }: Facet, selection: Selection, signal: AbortSignal): HTMLDetailsElement {
    const list = element('div', {}, span('muted', 'Counting…'));
    const load = async (first: number): Promise<void> => {
      const values = await facetValues(selection, predicate, first + 1, signal);
      const choices = values.slice(0, first).map(({ node, count }) => {
        const others = selection.values.filter((old) => old.predicate.iri !== predicate.iri || old.node.id !== node.id);
        return choice([describe(node)], count, () =>
          this.select({ ...selection, values: [...others, { predicate, node }] }),
        );
      });
      fill(
        list,
        ...choices,
        values.length > first && button('link', () => reportIn(list, load(first * 5)), 'Show more'),
      );
    };
    const summary = element('summary', {}, span('name', predicate.label), span('count', formatNumber(count)));
    const group = element('details', { ariaLabel: predicate.label }, summary, list);
    group.addEventListener('toggle', () => reportIn(list, load(FIRST_VALUES)), { once: true });
    return group;
  }
}

function choice(name: readonly (Node | string)[], count: number, choose: () => void): HTMLElement {
  return button('choice', choose, span('name', ...name), span('count', formatNumber(count)));
}
