import { createHash } from 'node:crypto';
import type { ImportSource } from '../reimport/sources.js';
import { NO_SOURCE } from '../staging/statement-spool.js';
import type { ImportInput } from './import-input.js';

/** Numbers the sources of one import. Each input is a source, unless the user gives one name to them all. */
export class SourceList {
  readonly #sources: ImportSource[] = [];
  readonly #numbers = new Map<string, number>();

  constructor(
    private readonly commonName: string | undefined,
    /** The flags that make one file into different sources, such as the graph. */
    private readonly qualifiers: readonly unknown[],
  ) {}

  numberOf({ name, url, folder, isAnonymous }: ImportInput): number {
    const { commonName } = this;
    if (isAnonymous && commonName === undefined) return NO_SOURCE;
    const key = this.#keyOf(commonName ?? url ?? name);
    if (!this.#numbers.has(key)) {
      const folderKey = commonName === undefined && folder !== undefined ? this.#keyOf(folder) : undefined;
      this.#numbers.set(key, this.#sources.push({ key, name: commonName ?? name, digest: '', folder: folderKey }) - 1);
    }
    return this.#numbers.get(key) as number;
  }

  addDigest(number: number, digest: string): void {
    if (number === NO_SOURCE) return;
    const source = this.#sources[number];
    const combined = createHash('sha256').update(`${source.digest} ${digest}`).digest('base64url');
    this.#sources[number] = { ...source, digest: combined.slice(0, 22) };
  }

  list(): ImportSource[] {
    return [...this.#sources];
  }

  #keyOf(address: string): string {
    return JSON.stringify([address, ...this.qualifiers]);
  }
}
