import { type Item, isStatement } from '../api/items.js';

/** A node or, for a statement, the label halfway along its edge. Other edges can start and end at either. */
export interface Figure {
  readonly key: string;
  readonly item: Item;
  /** The keys of the figures that a statement's edge runs from and to. */
  readonly ends?: readonly [subject: string, object: string];
}

/** What is drawn. */
export class Scene {
  readonly #items = new Map<string, Item>();

  get size(): number {
    return this.#items.size;
  }

  /** Adds an item and, if it is a statement, its ends. */
  add(item: Item): void {
    if (isStatement(item) || !this.#items.has(item.id)) this.#items.set(item.id, item);
    if (!isStatement(item)) return;
    this.add(item.subject);
    if (item.object.kind !== 'Literal') this.add(item.object);
  }

  /** Each edge gets its own copy of a literal, since equal values are rarely related, unless the literal was added itself. */
  figures(): Figure[] {
    return [...this.#items.values()].flatMap((item): Figure[] => {
      if (!isStatement(item)) return [{ key: item.id, item }];
      const { id, subject, object } = item;
      const isOwnValue = object.kind === 'Literal' && !this.#items.has(object.id);
      const objectKey = isOwnValue ? `value of ${id}` : object.id;
      const edge: Figure = { key: id, item, ends: [subject.id, objectKey] };
      return isOwnValue ? [edge, { key: objectKey, item: object }] : [edge];
    });
  }
}
