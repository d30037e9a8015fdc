// LMDB maps its file into memory and trusts it, so a short or overwritten file kills the process with SIGBUS or SIGSEGV.
// These checks read the file with ordinary calls, before LMDB touches it. The offsets are those of the C structures in
// LMDB's mdb.c (data version 2) on a 64-bit little-endian machine. On any other machine nothing is checked.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { endianness } from 'node:os';

export const DATA_FILE = 'data.mdb';
export const PAGE_SIZE = 8192;

const IS_KNOWN_LAYOUT = process.arch.endsWith('64') && endianness() === 'LE';
const PAGE = { number: 0, flags: 18, pointersEnd: 20, headerSize: 24 } as const;
const META = { magic: 24, version: 28, pageSize: 48, freeTree: 48, mainTree: 96, lastPage: 144, commit: 152 } as const;
const NODE = { flags: 4, keySize: 6, headerSize: 8 } as const;
const TREE = { root: 40, size: 48 } as const;
const PAGE_FLAGS = { branch: 1, leaf: 2, meta: 8 } as const;
const NODE_FLAGS = { overflow: 1, tree: 2 } as const;
const MAGIC = 0xbeefc0de;
const DATA_VERSION = 2;
const META_PAGES = 2;
/** The root of an empty tree: all 64 bits set. */
const NO_ROOT = 2 ** 64;

/** Describes what is wrong with the file's two header pages, if anything. */
export function headerFault(path: string): string | undefined {
  return withFile(path, (file) => file.headerFault());
}

/**
 * Describes the first fault among the top `maxPages` pages of LMDB's trees, if any. The header must be sound, and the
 * caller must hold a read transaction, so that no writer reuses the pages meanwhile.
 */
export function treeFault(path: string, maxPages: number): string | undefined {
  return withFile(path, (file) => file.treeFault(maxPages));
}

function withFile(path: string, check: (file: DataFile) => string | undefined): string | undefined {
  if (!IS_KNOWN_LAYOUT) return undefined;
  const descriptor = openSync(path, 'r');
  try {
    return check(new DataFile(descriptor));
  } finally {
    closeSync(descriptor);
  }
}

class DataFile {
  readonly #metas: readonly Buffer[];
  readonly #bytes: number;
  readonly #pages: number;

  constructor(private readonly descriptor: number) {
    this.#metas = [this.#read(0), this.#read(1)];
    // A commit writes its header last, so a size that is taken after the header covers that commit.
    this.#bytes = fstatSync(descriptor).size;
    this.#pages = Math.floor(this.#bytes / PAGE_SIZE);
  }

  headerFault(): string | undefined {
    if (this.#bytes === 0) return 'is empty';
    if (!isMetaPage(this.#metas[0])) return 'does not start as a store does';
    if (this.#pages < META_PAGES) return this.#truncation();
    return isMetaPage(this.#metas[1]) ? undefined : 'has a damaged header';
  }

  treeFault(maxPages: number): string | undefined {
    const [first, second] = this.#metas;
    const meta = uint64(first, META.commit) >= uint64(second, META.commit) ? first : second;
    const lastPage = uint64(meta, META.lastPage);
    // A sound file may be short too, as LMDB does not write free pages at its end. Only a walk of every page can tell.
    const limit = this.#pages <= lastPage ? Number.POSITIVE_INFINITY : maxPages;
    const queue = [...rootAt(meta, META.freeTree), ...rootAt(meta, META.mainTree)];
    const page = Buffer.alloc(PAGE_SIZE);
    for (let index = 0; index < Math.min(queue.length, limit); index++) {
      const number = queue[index];
      const links = number < this.#pages ? linksOf(this.#read(number, page), number) : { children: [], last: number };
      // More links than pages means a cycle.
      if (!links || links.last > lastPage || index > lastPage) return `is damaged at byte ${number * PAGE_SIZE}`;
      if (links.last >= this.#pages) return this.#truncation();
      queue.push(...links.children);
    }
    return undefined;
  }

  #truncation(): string {
    return `has been cut short, at ${this.#bytes} bytes`;
  }

  #read(number: number, page = Buffer.alloc(PAGE_SIZE)): Buffer {
    readSync(this.descriptor, page, 0, PAGE_SIZE, number * PAGE_SIZE);
    return page;
  }
}

function isMetaPage(page: Buffer): boolean {
  return (
    (page.readUInt16LE(PAGE.flags) & PAGE_FLAGS.meta) !== 0 &&
    page.readUInt32LE(META.magic) === MAGIC &&
    page.readUInt16LE(META.version) === DATA_VERSION &&
    page.readUInt32LE(META.pageSize) === PAGE_SIZE
  );
}

/** The tree pages below a page, and the last page that it refers to in any way; `undefined` if it is malformed. */
function linksOf(page: Buffer, number: number): { children: number[]; last: number } | undefined {
  const kind = page.readUInt16LE(PAGE.flags) & (PAGE_FLAGS.branch | PAGE_FLAGS.leaf);
  const pointersEnd = PAGE.headerSize + page.readUInt16LE(PAGE.pointersEnd);
  if (uint64(page, PAGE.number) !== number || kind === 0 || pointersEnd >= PAGE_SIZE) return undefined;
  const children: number[] = [];
  let last = number;
  for (let pointer = PAGE.headerSize; pointer < pointersEnd; pointer += 2) {
    const node = PAGE.headerSize + page.readUInt16LE(pointer);
    if (node < pointersEnd || node + NODE.headerSize > PAGE_SIZE) return undefined;
    const value = node + NODE.headerSize + page.readUInt16LE(node + NODE.keySize);
    const flags = page.readUInt16LE(node + NODE.flags);
    const size = page.readUInt32LE(node);
    if (kind === PAGE_FLAGS.branch) {
      if (value > PAGE_SIZE) return undefined;
      children.push(page.readUIntLE(node, 6));
    } else if (flags & NODE_FLAGS.overflow) {
      // A large value fills consecutive pages of its own, and the node holds the number of the first.
      if (value + 8 > PAGE_SIZE) return undefined;
      last = Math.max(last, uint64(page, value) + Math.floor((PAGE.headerSize + size - 1) / PAGE_SIZE));
    } else {
      if (value + size > PAGE_SIZE) return undefined;
      if (flags & NODE_FLAGS.tree && size === TREE.size) children.push(...rootAt(page, value));
    }
  }
  return { children, last: Math.max(last, ...children) };
}

function rootAt(page: Buffer, tree: number): number[] {
  const root = uint64(page, tree + TREE.root);
  return root === NO_ROOT ? [] : [root];
}

function uint64(page: Buffer, offset: number): number {
  return page.readUInt32LE(offset) + page.readUInt32LE(offset + 4) * 2 ** 32;
}
