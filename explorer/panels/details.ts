import { type Item, isStatement, partsOf, type Statement, type Triple } from '../api/items.js';
import { type Link, linksOf, type Side } from '../api/links.js';
import { button, byId, element, fill, reportIn, span } from '../dom.js';
import { LatestRequest } from '../latest-request.js';
import { formatNumber } from '../text.js';
import { itemLink, type Open } from './item-link.js';

const LINKS_PER_PAGE = 25;

/** What the graph says of one node or statement. */
export class Details {
  readonly #panel = byId('details');
  readonly #work = new LatestRequest();
  #opener: Element | null = null;

  constructor(private readonly open: Open) {
    this.#panel.onkeydown = ({ key }) => {
      if (key === 'Escape') this.close();
    };
  }

  show(item: Item): void {
    const signal = this.#work.restart();
    const hadFocus = this.#panel.contains(document.activeElement);
    if (!hadFocus) this.#opener = document.activeElement;
    const close = Object.assign(
      button('quiet push', () => this.close(), '×'),
      { ariaLabel: 'Close details' },
    );
    fill(
      this.#panel,
      element('header', {}, element('h3', {}, item.types?.map(({ label }) => label).join(', ') || kindOf(item)), close),
      element('h2', {}, item.predicate?.label ?? item.label),
      element('p', { className: 'id' }, identifierOf(item)),
      isStatement(item) && this.#parts(item),
      item.kind === 'TripleTerm' && this.#triple(item, signal),
      this.#section(item.kind === 'Statement' ? 'Annotations' : 'Properties', item, 'outgoing', signal),
      this.#section('Referred to by', item, 'incoming', signal),
    );
    this.#panel.hidden = false;
    this.#panel.scrollTop = 0;
    // The drawing keeps the focus, so that its keys go on working.
    if (this.#opener?.id !== 'drawing' || hadFocus) this.#panel.focus();
  }

  close(): void {
    this.#work.restart();
    if (this.#panel.contains(document.activeElement) && this.#opener instanceof HTMLElement) this.#opener.focus();
    this.#panel.hidden = true;
  }

  #triple(item: Item, signal: AbortSignal): HTMLElement {
    const section = element('section', { ariaLabel: 'Parts' });
    reportIn(
      section,
      partsOf(item, signal).then((triple) => fill(section, this.#parts(triple))),
    );
    return section;
  }

  #parts({ subject, object, graph }: Triple & Pick<Statement, 'graph'>): HTMLElement {
    const rows = Object.entries({ subject, object, ...(graph && { graph }) }).map(([name, end]) =>
      element('li', {}, span('muted', name), itemLink(end, this.open)),
    );
    return element('ul', { className: 'facts' }, ...rows);
  }

  #section(title: string, item: Item, side: Side, signal: AbortSignal): HTMLElement {
    const count = span('count', '…');
    const list = element('ul', { className: 'facts' });
    const more = Object.assign(
      button('link', () => {}, 'Show more'),
      { hidden: true },
    );
    const section = element('section', { ariaLabel: title }, element('h3', {}, title, count), list, more);
    const load = async (after: string | null): Promise<void> => {
      more.onclick = null;
      const { nodes, totalCount, pageInfo } = await linksOf(item, side, { first: LINKS_PER_PAGE, after }, signal);
      fill(count, formatNumber(totalCount));
      list.append(...nodes.map((link) => this.#fact(link, side)));
      more.hidden = !pageInfo.hasNextPage;
      more.onclick = () => reportIn(section, load(pageInfo.endCursor));
    };
    reportIn(section, load(null));
    return section;
  }

  #fact(link: Link, side: Side): HTMLElement {
    const { annotations } = link;
    const notes = [
      ...annotations.nodes.map((annotation) => element('li', {}, ...this.#cells(annotation, 'outgoing'))),
      annotations.pageInfo.hasNextPage &&
        element(
          'li',
          {},
          button('link', () => this.open(link), 'All annotations'),
        ),
    ];
    const nested = notes.some(Boolean) && element('ul', { className: 'facts annotations' }, ...notes);
    return element('li', {}, ...this.#cells(link, side), nested);
  }

  /** The predicate opens the statement itself. */
  #cells(statement: Statement, side: Side): HTMLElement[] {
    const predicate = button('predicate', () => this.open(statement), statement.predicate.label);
    predicate.title = `Open this ${statement.predicate.label} statement`;
    return [predicate, itemLink(side === 'outgoing' ? statement.object : statement.subject, this.open)];
  }
}

function kindOf({ kind }: Item): string {
  return kind === 'TripleTerm' ? 'Triple, as a value' : kind;
}

/** Only a web address becomes a link: an IRI may as well start with `javascript:`. */
function identifierOf({ kind, id, shortId }: Item): HTMLElement | string {
  if (kind === 'Literal') return /"(?:\^\^)?([^"]*)$/.exec(shortId)?.[1] ?? '';
  if (!/^https?:\/\//i.test(id)) return shortId;
  return element('a', { href: id, title: id, target: '_blank', rel: 'noreferrer' }, shortId);
}
