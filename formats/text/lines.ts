import { badInput } from '../../core/runtime/errors.js';

/** Half of the longest string that V8 can make. */
const MAX_LINE_LENGTH = 2 ** 28;

/** Regroups text into blocks of whole lines. Each block ends in a line break, which may be LF, CRLF or CR. */
export async function* wholeLines(text: AsyncIterable<string>): AsyncIterable<string> {
  let unfinished = '';
  for await (const piece of text) {
    // A final CR waits, as the LF that belongs to it may follow.
    const end = piece.lastIndexOf('\n') + 1 || piece.slice(0, -1).lastIndexOf('\r') + 1;
    if (end > 0) {
      yield unfinished + piece.slice(0, end);
      unfinished = '';
    }
    unfinished += piece.slice(end);
    if (unfinished.length > MAX_LINE_LENGTH) throw badInput(`A line is longer than ${MAX_LINE_LENGTH} characters.`);
  }
  if (unfinished) yield `${unfinished}\n`;
}

/** The lines of a block from `wholeLines`, without their breaks. */
export function linesOf(block: string): string[] {
  return block.split(/\r\n?|\n/).slice(0, -1);
}

export function countLineBreaks(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
