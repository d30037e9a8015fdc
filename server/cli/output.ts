import { once } from 'node:events';

/** Writes to standard output, no faster than it is read. */
export async function print(chunks: AsyncIterable<string | Buffer> | readonly string[]): Promise<void> {
  for await (const chunk of chunks) {
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  }
}

export function warn(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
