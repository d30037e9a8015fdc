import type { GetOptions, RootDatabase, Database as Table } from 'lmdb';
import * as lmdb from 'lmdb';

/** The part of lmdb-js's native layer that we use. The package exports it, but declares no types for it. */
export interface NativeEnvironment {
  open(options: object, flags: number, jsFlags: number): void;
  info(): { readonly lastTxnId: number; readonly numReaders: number };
  /** A line for each reader, which starts with its process id. */
  readerList(): string[];
  close(): void;
}

export interface NativeTransaction {
  readonly address: number;
  abort(): void;
}

interface NativeAddon {
  readonly Env: new () => NativeEnvironment;
  readonly Txn: new (environment: NativeEnvironment, flags: number) => NativeTransaction;
  /** Lets go of a reader's snapshot, but not of its place in the list of readers. */
  resetTxn(address: number): void;
}

export const { Env, Txn, resetTxn } = (lmdb as unknown as { readonly nativeAddon: NativeAddon }).nativeAddon;
export const MDB_RDONLY = 0x20000;

export function nativeOf(root: RootDatabase): NativeEnvironment {
  return (root as unknown as { readonly env: NativeEnvironment }).env;
}

/**
 * A value in a buffer that the next read overwrites. Its `length` is the value's, but native code sees the whole buffer.
 * lmdb-js's types lack the options.
 */
export function getBinaryFast(table: Table<Buffer, number>, key: number, options: GetOptions): Buffer | undefined {
  return (table.getBinaryFast as (key: number, options: GetOptions) => Buffer | undefined)(key, options);
}
