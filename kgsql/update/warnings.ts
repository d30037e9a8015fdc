const MAX_WARNINGS = 20;

/** What a write did that its author may not have meant. Repeats are dropped, and a long list is cut short. */
export class Warnings {
  readonly #messages = new Set<string>();
  #omitted = 0;

  add(message: string): void {
    if (this.#messages.size < MAX_WARNINGS) this.#messages.add(message);
    else if (!this.#messages.has(message)) this.#omitted++;
  }

  list(): string[] {
    return [...this.#messages, ...(this.#omitted > 0 ? [`Further warnings, not shown: ${this.#omitted}.`] : [])];
  }
}
