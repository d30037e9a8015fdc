// Validates a Turtle file against another, and prints the time and the number of results.

import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DatasetCore } from '@rdfjs/types';
import { StreamParser } from 'n3';

const [folder, dataPath, shapesPath] = process.argv.slice(2);
const { resolve } = createRequire(join(folder, 'package.json'));
const [{ Validator }, { default: datasets }, { default: factory }] = await Promise.all(
  ['shacl-engine', '@rdfjs/dataset', '@rdfjs/data-model'].map((name) => import(pathToFileURL(resolve(name)).href)),
);

async function read(path: string): Promise<DatasetCore> {
  const dataset: DatasetCore = datasets.dataset();
  for await (const quad of createReadStream(path).pipe(new StreamParser({ factory }))) dataset.add(quad);
  return dataset;
}

const [dataset, shapes] = [await read(dataPath), await read(shapesPath)];
const start = performance.now();
const { results } = await new Validator(shapes, { factory }).validate({ dataset });
console.log(JSON.stringify({ milliseconds: performance.now() - start, results: results.length }));
