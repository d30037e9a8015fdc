/**
 * Owns the caches that requests share and that are keyed by one open store's term ids: serialized terms, parsed values
 * and the RDFS schema. Such ids never change their meaning, so entries stay valid across writes. The store holds this
 * object, and empties it on closing. Each cache bounds its own size.
 */
export class DictionaryCaches {
  readonly #caches = new Map<() => unknown, unknown>();

  /** The cache that `create` makes, which is made on first use. The function is its key, so declare it once. */
  get<Cache>(create: () => Cache): Cache {
    if (!this.#caches.has(create)) this.#caches.set(create, create());
    return this.#caches.get(create) as Cache;
  }

  /** The same, but only if it has been made. */
  peek<Cache>(create: () => Cache): Cache | undefined {
    return this.#caches.get(create) as Cache | undefined;
  }

  clear(): void {
    this.#caches.clear();
  }
}
