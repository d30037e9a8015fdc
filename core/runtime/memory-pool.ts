import { KgsqlError } from './errors.js';

/** A request that holds no more than this share of the pool is never refused, so large requests cannot starve small ones. */
const SMALL_REQUEST_SHARE = 1 / 512;

const accounts = new WeakMap<AbortSignal, MemoryAccount>();

/** What one request holds of a pool. */
export interface MemoryAccount {
  /** Reserves bytes, or releases them if negative. */
  change(bytes: number): void;
  /** Releases all that is held, and ignores later changes. */
  close(): void;
}

/** A request is identified by its abort signal, which all its budgets share. */
export function accountOf(signal: AbortSignal | undefined): MemoryAccount | undefined {
  return signal && accounts.get(signal);
}

/** Bounds the memory that the requests in progress hold together. */
export class MemoryPool {
  #total = 0;

  constructor(private readonly capacity: number) {}

  open(signal: AbortSignal): void {
    let held = 0;
    let isOpen = true;
    accounts.set(signal, {
      change: (bytes) => {
        if (!isOpen) return;
        held += bytes;
        this.#total += bytes;
        if (bytes > 0 && this.#total > this.capacity && this.#shouldRefuse(held)) throw shortOfMemory();
      },
      close: () => {
        this.#total -= held;
        [held, isOpen] = [0, false];
      },
    });
  }

  /** If the others hold almost nothing, only the request's own limit applies, which may be larger than the pool. */
  #shouldRefuse(held: number): boolean {
    const small = this.capacity * SMALL_REQUEST_SHARE;
    return held > small && this.#total - held > small;
  }
}

export function shortOfMemory(): KgsqlError {
  const message = 'The service is short of memory, and stopped this request. --max-memory limits what each may use.';
  return new KgsqlError('LIMIT_EXCEEDED', message, { limit: 'maxMemory', flag: '--max-memory' });
}
