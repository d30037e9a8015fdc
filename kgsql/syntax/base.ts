import { resolve } from 'relative-to-absolute-iri';
import type { IriReference } from './ast/terms.js';
import type { MemoryCounter } from './memory-counter.js';

/** About what taking an IRI apart needs for each of its characters. */
const BYTES_PER_CHARACTER = 32;

/** An IRI that relative references are resolved against (RFC 3986, section 5). */
export class Base {
  private readonly document: string;
  private readonly withoutQuery: string;
  private directory: string | undefined;

  constructor(
    readonly iri: string,
    private readonly memory: MemoryCounter,
  ) {
    [this.document] = iri.split('#', 1);
    [this.withoutQuery] = this.document.split('?', 1);
  }

  /** Most references only replace the base's last segment, query or fragment, which needs no walk through its path. */
  resolve(reference: IriReference): string {
    const { value } = reference;
    if (value === '' || value.startsWith('#')) return this.document + value;
    if (value.startsWith('?')) return this.withoutQuery + value;
    if (/^\/|(?:^|\/)\.\.?(?:[/?#]|$)/.test(value)) return this.walk(reference);
    this.directory ??= this.walk({ ...reference, value: 'x' }).slice(0, -1);
    return this.directory + value;
  }

  private walk(reference: IriReference): string {
    this.memory.charge((this.iri.length + reference.value.length) * BYTES_PER_CHARACTER, reference);
    return resolve(reference.value, this.withoutQuery);
  }
}
