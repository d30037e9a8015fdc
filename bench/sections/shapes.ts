import { cpSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Budget } from '../../core/runtime/budget.js';
import { messageOf } from '../../core/runtime/errors.js';
import { inputsAt } from '../../formats/import/import-input.js';
import { readShapesFile, replaceShapes, type ShapesFile } from '../../formats/shapes/shapes-file.js';
import type { Engine } from '../../kgsql/api.js';
import { createEngine } from '../../kgsql/engine.js';
import { validate } from '../../kgsql/shapes/validate/validate.js';
import { openStore } from '../../storage/open.js';
import { scratchFolder } from '../cache.js';
import {
  CATALOGUE_PROLOGUE,
  CATALOGUE_SHAPES,
  catalogueFile,
  partCount,
  STRICTER_SHAPES,
  supplier,
} from '../data/catalogue.js';
import { Random } from '../data/random.js';
import { median, timed } from '../measure/timing.js';
import { atLeast, atMost, type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { startImport } from '../systems/kgsql.js';
import { PEER_VALIDATORS, type PeerValidator, type Validation } from '../systems/validators/validators.js';

const WRITES = { warmUp: 1500, measured: 999 };
const UNLIMITED = { timeout: Infinity, maxMemory: Infinity };
/** A peer may take this many times `--cap` to load and validate. */
const PEER_CAPS = 30;

export async function measureShapes({ options: { size, cap } }: Run): Promise<Findings[]> {
  const data = await catalogueFile(size);
  const folder = await loaded(data);
  return [await measureValidation(data, folder, size, cap * PEER_CAPS), await measureWrites(folder, size)];
}

async function measureValidation(data: string, folder: string, size: number, seconds: number): Promise<Findings> {
  const shapesPath = saved(STRICTER_SHAPES);
  const ours = await validateOnce(folder, await shapesAt(shapesPath));
  const peers: (Validation & { title: string })[] = [];
  const notes = ['Each validates once. The peers hold the data in memory, and their loading is not timed.'];
  for (const peer of PEER_VALIDATORS) {
    await validateWith(peer, data, shapesPath, seconds).then(
      (validation) => peers.push({ ...validation, title: peer.title }),
      (error: unknown) => notes.push(`${peer.title} gave no answer: ${messageOf(error).split('\n')[0]}`),
    );
  }
  const rowOf = ({ title, milliseconds, results }: (typeof peers)[number]): string[] => [
    title,
    figure(milliseconds / 1000),
    figure(results),
  ];
  const fastest = Math.min(...peers.map(({ milliseconds }) => milliseconds));
  return {
    title: `Validating a catalogue of ${figure(size)} statements`,
    table: [['validator', 'seconds', 'results'], ...[{ ...ours, title: 'kgsql' }, ...peers].map(rowOf)],
    targets:
      peers.length > 0
        ? [atLeast("speed of validation, over the fastest peer's", fastest / ours.milliseconds, 10)]
        : [],
    notes,
    faults: peers.filter(({ results }) => results !== ours.results).map(({ title }) => `${title} finds other results.`),
  };
}

async function validateOnce(folder: string, { shapes }: ShapesFile): Promise<Validation> {
  const engine = createEngine(await openStore({ data: folder }), { limits: UNLIMITED });
  const reader = await engine.read();
  try {
    let results = 0;
    const [milliseconds] = await timed(async () => {
      for await (const batch of validate(reader, shapes)) results += batch.length;
    });
    return { milliseconds, results };
  } finally {
    await reader.close();
    await engine.close();
  }
}

async function validateWith(peer: PeerValidator, data: string, shapes: string, seconds: number): Promise<Validation> {
  progress(`${peer.title} validates`);
  const program = (await peer.install())(data, shapes);
  const signal = AbortSignal.timeout(seconds * 1000);
  signal.onabort = () => program.stop();
  const output = await program.finished().catch((error: unknown) => {
    throw signal.aborted ? new Error(`it took over ${seconds} s.`) : error;
  });
  return JSON.parse(output);
}

/** The three stores take turns write by write, so that the disk's moods hit all alike. */
async function measureWrites(folder: string, size: number): Promise<Findings> {
  const copy = scratchFolder();
  cpSync(folder, copy, { recursive: true });
  const cases = [
    { title: 'no shapes', folder, size, hasShapes: false },
    { title: 'shapes', folder: copy, size, hasShapes: true },
    { title: 'shapes', folder: await loaded(await catalogueFile(10 * size)), size: 10 * size, hasShapes: true },
  ];
  const file = await shapesAt(saved(CATALOGUE_SHAPES));
  const engines: Engine[] = [];
  const times = cases.map((): number[] => []);
  try {
    for (const each of cases) {
      const engine = createEngine(await openStore({ data: each.folder }), { limits: UNLIMITED });
      engines.push(engine);
      if (each.hasShapes) await engine.write((writer) => replaceShapes(writer, file));
    }
    const random = new Random(3);
    for (let serial = 0; serial < WRITES.warmUp + WRITES.measured; serial++) {
      for (let turn = 0; turn < cases.length; turn++) {
        const index = (serial + turn) % cases.length;
        const update = `${CATALOGUE_PROLOGUE} INSERT DATA { ${supplier(`new${serial}`, 1, partCount(cases[index].size), random)} }`;
        times[index].push((await timed(() => engines[index].execute(update)))[0]);
      }
    }
  } finally {
    for (const engine of engines) await engine.close();
  }
  const medians = times.map((each) => median(each.slice(WRITES.warmUp)));
  const [plain, guarded, large] = medians;
  return {
    title: 'A durable write of a supplier with one shipment, through the library',
    table: [
      ['store', 'statements', 'median ms'],
      ...cases.map((each, index) => [each.title, figure(each.size), figure(medians[index])]),
    ],
    targets: [
      atMost('time of a write under shapes, over that without', guarded / plain, 1.5),
      atMost('time of a write under shapes at ten times the size', large / guarded, 1),
    ],
  };
}

async function loaded(path: string): Promise<string> {
  progress(`kgsql loads a catalogue of ${figure(statSync(path).size / 1e6)} MB`);
  const folder = scratchFolder();
  await startImport({ path }, ['--data', folder]).finished();
  return folder;
}

function saved(turtle: string): string {
  const path = join(scratchFolder(), 'shapes.ttl');
  writeFileSync(path, turtle);
  return path;
}

async function shapesAt(path: string): Promise<ShapesFile> {
  return readShapesFile((await inputsAt(path))[0], new Budget());
}
