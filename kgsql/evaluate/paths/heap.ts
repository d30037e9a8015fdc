/** A binary heap. */
export class Heap<Item> {
  readonly #items: Item[] = [];

  constructor(private readonly compare: (left: Item, right: Item) => number) {}

  /** The least is first. This is the heap's own array, so it shows later changes. */
  get items(): readonly Item[] {
    return this.#items;
  }

  push(item: Item): void {
    const items = this.#items;
    let place = items.length;
    for (let parent = (place - 1) >> 1; place > 0 && this.compare(item, items[parent]) < 0; parent = (place - 1) >> 1) {
      items[place] = items[parent];
      place = parent;
    }
    items[place] = item;
  }

  /** Removes the least. */
  pop(): void {
    const items = this.#items;
    const item = items.pop() as Item;
    if (items.length === 0) return;
    let place = 0;
    for (let child = 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && this.compare(items[child + 1], items[child]) < 0) child++;
      if (this.compare(items[child], item) >= 0) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = item;
  }
}
