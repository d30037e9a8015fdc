import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { LIBRARY, NODE } from '../support/service.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

const ENDLESS = `INSERT { <urn:s> <urn:n> ?n } WHERE { SELECT (COUNT(*) AS ?n) {
  ${[...'abcdefghijklmn'].map((name) => `VALUES ?${name} { 0 1 2 3 4 5 6 7 8 9 }`).join(' ')} } }`;
/** Enough text for a worker to begin its commit. */
const LARGE = `INSERT { <urn:s> <urn:p> ?text } WHERE {
  VALUES ?n { ${[...Array(100).keys()].join(' ')} } BIND(CONCAT(STR(?n), "${' '.repeat(11_000)}") AS ?text) }`;

test.each([
  ['a write', ENDLESS, 'process.exit(3)', 3],
  ['a large write', `${LARGE} ; ${ENDLESS}`, 'throw new Error("The host fails.")', 1],
])('a program can end in the middle of %s, which leaves nothing', async (_, command, ending, code) => {
  const data = temporaryFolder();
  const script = join(temporaryFolder(), 'host.mjs');
  writeFileSync(
    script,
    `import { openGraph } from '${pathToFileURL(LIBRARY)}';
    const graph = await openGraph({ data: ${JSON.stringify(data)} });
    await graph.run('INSERT DATA { <urn:s> <urn:p> "kept" }');
    setTimeout(() => { ${ending} }, 400);
    await graph.run(${JSON.stringify(command)});`,
  );
  const host = spawn(NODE[0], [...NODE.slice(1), script], { stdio: 'ignore' });
  onTestFinished(() => void host.kill('SIGKILL'));
  expect(await once(host, 'exit')).toEqual([code, null]);

  const engine = await engineAt({ data });
  await engine.execute('INSERT DATA { <urn:s> <urn:p> "later" }');
  expect(await engine.store.check(new Budget())).toEqual({ statements: 2, faults: [] });
});
