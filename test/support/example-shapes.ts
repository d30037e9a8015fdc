import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { readShapesFile, replaceShapes } from '../../formats/shapes/shapes-file.js';
import type { Engine, Writer } from '../../kgsql/api.js';
import { root } from './service.js';

export async function setShapesFrom(turtle: string, writer: Writer): Promise<void> {
  const input = { name: 'shapes.ttl', open: () => Readable.from([Buffer.from(turtle)]) };
  await replaceShapes(writer, await readShapesFile(input, writer.budget));
}

/** The example graph with its shapes, in one commit, just as `npm start` loads it. */
export function loadShapedExample(engine: Engine): Promise<void> {
  return engine.write(async (writer) => {
    await writer.set('prefixes', '', 'http://example.org/');
    await writer.execute(readFileSync(`${root}examples/example.kgsql`, 'utf8'));
    await setShapesFrom(readFileSync(`${root}examples/shapes.ttl`, 'utf8'), writer);
  });
}
