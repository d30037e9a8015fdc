import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { badInput } from '../../core/runtime/errors.js';
import type { TemporaryFile } from '../staging/temporary-file.js';
import { comparePaths, damaged, type Member } from './member.js';

const STORED = 0;
const DEFLATED = 8;

/** The files of a zip archive, in the order of their names. Its index is at its end, so it has to be in a file. */
export async function zipMembers(file: TemporaryFile): Promise<Member[]> {
  try {
    const options = { autoClose: false, decodeStrings: false };
    const archive = await yauzl.fromRandomAccessReaderPromise(new FileReader(file), file.size, options);
    const members: Member[] = [];
    for await (const entry of archive.eachEntry()) {
      const path = pathOf(entry);
      if (!path.endsWith('/')) members.push({ path, open: () => contentOf(archive, entry) });
    }
    return members.sort((left, right) => comparePaths(left.path, right.path));
  } catch (error) {
    throw damaged('zip', error);
  }
}

/** Many programs write names in UTF-8 without setting the flag that says so. */
function pathOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  const flags = isUtf8(fileNameRaw) ? generalPurposeBitFlag | 0x800 : generalPurposeBitFlag;
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

async function* contentOf(archive: yauzl.ZipFile, entry: yauzl.Entry): AsyncIterable<Uint8Array> {
  if (entry.isEncrypted()) throw badInput('This is encrypted. Unpack the archive first.');
  if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED)
    throw badInput('This is compressed by another method than Deflate. Unpack the archive first.');
  let checksum = 0;
  try {
    for await (const piece of await archive.openReadStreamPromise(entry)) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
  } catch (error) {
    throw damaged('zip', error);
  }
  if (checksum !== entry.crc32) throw damaged('zip', new Error('the checksum of this file is wrong'));
}

class FileReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: TemporaryFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.file.pieces(start, end), { objectMode: false });
  }
}
