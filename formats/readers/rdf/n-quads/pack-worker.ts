// The second thread of `packInParallel`. A message is a block of lines, or `null` at the end of a part.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { LinePacker, type PackSettings } from './line-packer.js';

const port = parentPort as MessagePort;
const packer = new LinePacker(workerData as PackSettings);

port.on('message', (block: string | null) => (block === null ? port.postMessage(packer.take()) : packer.add(block)));
