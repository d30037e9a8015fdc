/** Aborts the previous request whenever a new one starts, so that a slow answer never replaces a newer one. */
export class LatestRequest {
  #controller = new AbortController();

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  restart(): AbortSignal {
    this.#controller.abort();
    this.#controller = new AbortController();
    return this.signal;
  }
}
