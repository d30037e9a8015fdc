import { refuseForeignBytes } from '../foreign-formats.js';
import { extensionOf } from '../rdf-formats.js';
import { givenFlags } from '../readers/flag.js';
import type { DocumentSink } from '../staging/document-sink.js';
import { decodeText } from '../text/decode.js';
import { decompress } from '../text/decompress.js';
import { peek } from '../text/peek.js';
import { SAMPLE_LENGTH, Sample } from '../text/sample.js';
import { detectBinaryFormat, detectTextFormat, formatNamed } from './detect-format.js';
import { FORMAT_FLAGS, type ImportFormat, type ReaderOptions, type TextFormat } from './import-formats.js';

export interface ReadOptions extends ReaderOptions {
  readonly encoding?: string | undefined;
}

/** Reads one document into the sink. `approve` may refuse or replace a format that was detected. */
export async function readDocument(
  bytes: AsyncIterable<Uint8Array>,
  sink: DocumentSink,
  options: ReadOptions,
  approve = (detected: string): string => detected,
): Promise<void> {
  const approved = (detected: ImportFormat | undefined): ImportFormat | undefined =>
    detected && formatNamed(approve(detected.name));
  try {
    const unpacked = await peek(decompress(bytes, sink.budget.limits.maxDecompressedSize), SAMPLE_LENGTH);
    const firstBytes = Buffer.concat(unpacked.head);
    let format = options.format ? formatNamed(options.format) : approved(detectBinaryFormat(firstBytes));
    if (format && 'readBytes' in format) {
      warnOfIgnoredFlags(format, sink, options);
      await format.readBytes(unpacked.whole, sink, options);
      return sink.finish();
    }
    refuseForeignBytes(firstBytes);
    const text = await peek(textOf(unpacked.whole, sink, options), SAMPLE_LENGTH);
    const start = text.head.join('');
    if (start === '') sink.warn('This is empty.');
    format ??= approved(detectTextFormat(new Sample(extensionOf(sink.name), start))) as TextFormat;
    warnOfIgnoredFlags(format, sink, options);
    await format.read(text.whole, sink, options);
    sink.finish();
  } catch (error) {
    throw sink.locate(error);
  }
}

/** A warning and not an error, as the flags may be meant for another file of the same import. */
function warnOfIgnoredFlags({ name, flags }: ImportFormat, sink: DocumentSink, options: ReadOptions): void {
  const ignored = givenFlags(
    FORMAT_FLAGS.filter((flag) => !flags?.includes(flag)),
    options,
  );
  if (ignored.length > 0) sink.warn(`This is read as ${name}, which ignores ${ignored.join(', ')}.`);
}

async function* textOf(
  bytes: AsyncIterable<Uint8Array>,
  sink: DocumentSink,
  { encoding }: ReadOptions,
): AsyncIterable<string> {
  const { budget } = sink;
  const warn = (message: string): void => sink.warn(`${message} --encoding names another encoding.`);
  for await (const piece of decodeText(bytes, { encoding, warn })) {
    if (budget.shouldPause()) await budget.pause();
    sink.noteInput(piece.length);
    yield piece;
  }
}
