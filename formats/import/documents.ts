import { badInput } from '../../core/runtime/errors.js';
import type { Member } from '../archives/member.js';
import { extensionOf } from '../rdf-formats.js';
import { locate } from '../staging/document-sink.js';
import { TemporaryFile } from '../staging/temporary-file.js';
import { decompress, sizeCheck } from '../text/decompress.js';
import { peek } from '../text/peek.js';
import type { ImportInput } from './import-input.js';
import { FileSelection, type SelectionOptions } from './select-files.js';

const TAR_HEADER_SIZE = 512;
const MAX_ARCHIVE_DEPTH = 3;
/** Workbooks and other office files are zip archives too, with one of these members. */
const OFFICE_MEMBERS = ['[Content_Types].xml', 'mimetype'];
const OFFICE_EXTENSIONS = ['xlsx', 'xlsm'];

export interface Document {
  /** That of a member of an archive is the archive's name, a slash and the member's path. */
  readonly name: string;
  readonly url: string | undefined;
  /** Already unpacked. They must be read before the next document is asked for. */
  readonly bytes: AsyncIterable<Uint8Array>;
}

interface UnpackOptions extends SelectionOptions {
  readonly maxDecompressedSize: number;
}

/** The input itself or, if it is an archive, the files in it. The limit applies to all of them together. */
export function documentsIn(input: ImportInput, options: UnpackOptions): AsyncIterable<Document> {
  const checkSize = sizeCheck(options.maxDecompressedSize);
  async function* counted(bytes: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    for await (const piece of bytes) {
      checkSize(piece);
      yield piece;
    }
  }

  async function* unpack({ name, url, bytes }: Document, depth: number): AsyncIterable<Document> {
    const copy = new TemporaryFile();
    try {
      const unpacked = decompress(bytes, options.maxDecompressedSize);
      const { head, whole } = await peek(depth === 0 ? unpacked : counted(unpacked), TAR_HEADER_SIZE);
      const members = await membersOf(name, Buffer.concat(head), whole, copy);
      if (!members) return yield { name, url, bytes: copy.size > 0 ? copy.pieces() : whole };
      if (depth === MAX_ARCHIVE_DEPTH) throw badInput('Archives are nested too deeply here. Unpack the outer ones.');
      const selection = new FileSelection(name, options);
      for await (const member of members) {
        const path = member.path.replace(/^(?:\.?\/)+/, '').replace(/\p{Cc}/gu, '?');
        if (!selection.takes(path)) continue;
        const address = url && `${url}/${path.split('/').map(encodeURIComponent).join('/')}`;
        yield* unpack({ name: `${name}/${path}`, url: address, bytes: member.open() }, depth + 1);
      }
      selection.finish();
    } catch (error) {
      throw locate(error, name);
    } finally {
      copy.close();
    }
  }
  return unpack({ name: input.name, url: input.url, bytes: input.open() }, 0);
}

/** Nothing if the bytes are not an archive. Those of a zip file are moved to `copy`. */
async function membersOf(
  name: string,
  start: Buffer,
  bytes: AsyncIterable<Uint8Array>,
  copy: TemporaryFile,
): Promise<AsyncIterable<Member> | Member[] | undefined> {
  const isTar = start.toString('latin1', 257, 262) === 'ustar' && start.subarray(0, 257).includes(0);
  if (isTar) return (await import('../archives/tar.js')).tarMembers(bytes);
  const isZip = /^504b(?:0304|0506)/.test(start.toString('hex', 0, 4));
  if (!isZip || OFFICE_EXTENSIONS.includes(extensionOf(name))) return undefined;
  for await (const piece of bytes) copy.append(piece);
  const members = await (await import('../archives/zip.js')).zipMembers(copy);
  return members.some(({ path }) => OFFICE_MEMBERS.includes(path)) ? undefined : members;
}
