import { Readable } from 'node:stream';
import { extract } from 'tar-stream';
import { damaged, type Member } from './member.js';

/** The regular files of a tar archive, as they stream by. */
export async function* tarMembers(bytes: AsyncIterable<Uint8Array>): AsyncIterable<Member> {
  const archive = extract();
  const input = Readable.from(bytes, { objectMode: false });
  // The member that is being read fails with a vague error of its own, so the cause is kept.
  let failure: unknown;
  const fail = (error: Error): void => {
    failure ??= error;
    archive.destroy(error);
  };
  archive.on('error', fail);
  input.on('error', fail).pipe(archive);
  async function* contentOf(entry: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    try {
      yield* entry;
    } catch (error) {
      throw damaged('tar', failure ?? error);
    }
  }
  try {
    for await (const entry of archive) {
      if (entry.header.type === 'file')
        yield { path: entry.header.name, open: () => contentOf(entry as AsyncIterable<Buffer>) };
      entry.resume();
    }
  } catch (error) {
    throw damaged('tar', failure ?? error);
  } finally {
    input.destroy();
  }
}
