import { excerpt } from '../../checked-terms.js';

const DESCRIPTIONS = {
  statements:
    'Left out, as they link to an edge or describe a literal, a triple term, a property, a class or an annotation',
  graphs: 'Statements of named graphs, which are merged into one graph',
  datatypes: 'Values written as plain text, without their language or datatype',
  links: 'Nodes written as text, as they are the value of an annotation or an item of a list',
  tripleTerms: 'Triple terms, which are written as text',
  repeated: 'Properties with several values, written as a list',
  blankNodes: 'Blank nodes, which get their labels as ids',
  characters: 'Texts with a character that XML cannot hold, which is written as U+FFFD',
  edgeIds: 'Names of edges, which are left out',
  mixed: 'Values written as text or as a list, as other values of their property are',
  empty: 'Empty texts and lists, which are left out',
  semicolons: 'List items with a semicolon, at which they will be split',
  unlabelled: 'Nodes without a class, which `kgsql import` would give one named after the file',
} as const;

/** What an export could not write as it is, counted by kind. */
export class Losses {
  readonly #counts = new Map<keyof typeof DESCRIPTIONS, { count: number; example: string | undefined }>();

  add(kind: keyof typeof DESCRIPTIONS, example?: string, count = 1): void {
    const entry = this.#counts.get(kind) ?? { count: 0, example };
    entry.count += count;
    this.#counts.set(kind, entry);
  }

  describe(): string[] {
    return [...this.#counts].map(([kind, { count, example }]) => {
      const such = example === undefined ? '' : `, such as ${excerpt(example)}`;
      return `${DESCRIPTIONS[kind]}: ${count.toLocaleString('en')}${such}.`;
    });
  }
}
