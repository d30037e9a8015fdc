import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import type { Statement } from '../../core/terms/statement.js';
import type { Engine, Writer } from '../../kgsql/api.js';
import { createEngine } from '../../kgsql/engine.js';
import { openStore } from '../../storage/open.js';
import { emptyLocation, storeKind } from './stores.js';

/** One engine for all the tests of a block, for when they are too many to open a store each. */
export function sharedEngine(): () => Engine {
  let engine: Engine;
  let folder: string;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'kgsql-test-'));
    engine = createEngine(await openStore(storeKind === 'embedded' ? { data: folder } : await emptyLocation()));
  });
  afterAll(async () => {
    await engine?.close();
    rmSync(folder, { recursive: true, force: true });
  });
  return () => engine;
}

/** Empties the store and lets `fill` write, in one transaction that may take its time. */
export function replaceContents<T>(engine: Engine, fill: (writer: Writer) => Promise<T>): Promise<T> {
  return engine.write(
    async (writer) => {
      await writer.execute('DROP ALL');
      return fill(writer);
    },
    { limits: { timeout: Infinity } },
  );
}

/** What the store holds, read without the evaluator. */
export async function storedStatements(engine: Engine): Promise<Statement[]> {
  const reader = await engine.read();
  try {
    const statements: Statement[] = [];
    for await (const batch of reader.snapshot.scan()) statements.push(...batch);
    return statements;
  } finally {
    await reader.close();
  }
}
