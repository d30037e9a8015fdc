import { isAscii, isUtf8 } from 'node:buffer';
import { badInput } from '../../core/runtime/errors.js';
import { countLineBreaks } from './lines.js';
import { peek } from './peek.js';

interface DecodeOptions {
  /** For bytes without a byte-order mark, in place of detection. */
  readonly encoding?: string | undefined;
  readonly warn: (message: string) => void;
}

/** Small enough that a reader of one piece does not keep other requests waiting. */
const PIECE_SIZE = 2 ** 16;
const BYTE_ORDER_MARKS = {
  fffe0000: 'utf-32le',
  '0000feff': 'utf-32be',
  efbbbf: 'utf-8',
  fffe: 'utf-16le',
  feff: 'utf-16be',
};
const XML_DECLARATION = /^<\?xml[^>]*\sencoding\s*=\s*["'](?!utf)([\w.-]+)["']/i;
/** In bytes read as Latin-1: a well-formed UTF-8 sequence (captured), or else a stray byte. */
const NON_ASCII =
  /([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})|[\x80-\xff]/g;
/** Half a surrogate pair, which no term may hold: a reader refuses it like any other fault, with its line. */
const UNREADABLE_BYTE = '\udc80';

/** Turns bytes into text, as UTF-8 unless they show or declare another encoding. */
export async function* decodeText(bytes: AsyncIterable<Uint8Array>, options: DecodeOptions): AsyncIterable<string> {
  const { head, whole } = await peek(inPieces(bytes), 256);
  const start = Buffer.concat(head).subarray(0, 256);
  const encoding = markedEncoding(start) ?? options.encoding ?? evidentEncoding(start);
  const isUnicode = encoding === undefined || /^utf-?8$/i.test(encoding);
  const pieces = isUnicode ? decodeUtf8(whole, encoding ? undefined : options.warn) : decodeAs(encoding, whole);
  let isFirst = true;
  for await (const piece of pieces) {
    if (piece === '') continue;
    yield isFirst ? piece.replace(/^\ufeff+/, '') : piece;
    isFirst = false;
  }
}

/** The text of a small file, such as a query. Messages start with `name`. */
export async function decodeFile(bytes: Uint8Array, name: string, warn: (message: string) => void): Promise<string> {
  let text = '';
  for await (const piece of decodeText(inPieces([bytes]), { warn: (message) => warn(`${name}: ${message}`) })) {
    text += piece;
  }
  if (text.isWellFormed()) return text;
  const line = 1 + countLineBreaks(text.slice(0, text.search(/\p{Surrogate}/u)));
  throw badInput(`${name}, line ${line}: A character is broken. Save the file as UTF-8.`, { file: name, line });
}

async function* inPieces(bytes: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncIterable<Buffer> {
  for await (const chunk of bytes) {
    const buffer = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let start = 0; start < buffer.length; start += PIECE_SIZE) yield buffer.subarray(start, start + PIECE_SIZE);
  }
}

function markedEncoding(start: Buffer): string | undefined {
  const signature = start.toString('hex', 0, 4);
  return Object.entries(BYTE_ORDER_MARKS).find(([mark]) => signature.startsWith(mark))?.[1];
}

/** UTF-16 shows in the zero bytes of the punctuation that every format has. */
function evidentEncoding(start: Buffer): string | undefined {
  const zeros = [0, 0];
  for (const [index, byte] of start.entries()) if (byte === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.abs(even - odd) > start.length / 16) return odd > even ? 'utf-16le' : 'utf-16be';
  return XML_DECLARATION.exec(start.toString('latin1'))?.[1];
}

async function* decodeAs(encoding: string, bytes: AsyncIterable<Buffer>): AsyncIterable<string> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) throw badInput(`The encoding "${encoding}" is unknown.`, { line: 1 });
  const decoder = iconv.getDecoder(encoding);
  for await (const piece of bytes) yield decoder.write(piece);
  yield decoder.end() ?? '';
}

/** With `warn`, switches to Windows-1252 if the first bytes beyond ASCII, however late they come, are not UTF-8. */
async function* decodeUtf8(bytes: AsyncIterable<Buffer>, warn?: (message: string) => void): AsyncIterable<string> {
  const pieces = wholeCharacters(bytes);
  let hasShownUtf8 = false;
  for await (const piece of pieces) {
    if (isAscii(piece)) {
      yield piece.toString('latin1');
    } else if (warn && !hasShownUtf8 && isMostlyStray(piece)) {
      warn('This is not UTF-8, so it was read as Windows-1252.');
      yield* decodeAs('windows-1252', inPieces([piece]));
      yield* decodeAs('windows-1252', pieces);
    } else {
      hasShownUtf8 = true;
      yield isUtf8(piece) ? piece.toString() : markStrayBytes(piece);
    }
  }
}

/** Moves a UTF-8 sequence that is cut by the end of a piece to the next piece. */
async function* wholeCharacters(bytes: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let carried: Buffer = Buffer.alloc(0);
  for await (const next of bytes) {
    const piece = carried.length > 0 ? Buffer.concat([carried, next]) : next;
    const cut = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/.exec(
      piece.subarray(-3).toString('latin1'),
    );
    const end = piece.length - (cut?.[0].length ?? 0);
    carried = piece.subarray(end);
    yield piece.subarray(0, end);
  }
  yield carried;
}

/** Windows-1252 can look like UTF-8 here and there by chance, as `ß“` does. */
function isMostlyStray(piece: Buffer): boolean {
  let balance = 0;
  for (const [, sequence] of piece.toString('latin1').matchAll(NON_ASCII)) balance += sequence ? -1 : 1;
  return balance > 0;
}

function markStrayBytes(piece: Buffer): string {
  return piece
    .toString('latin1')
    .replace(NON_ASCII, (_, sequence?: string) =>
      sequence ? Buffer.from(sequence, 'latin1').toString() : UNREADABLE_BYTE,
    );
}
