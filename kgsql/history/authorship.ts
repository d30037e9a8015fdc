import { badInput } from '../../core/runtime/errors.js';
import type { Authorship } from '../../storage/log/commit-log.js';

const MAX_LENGTH = { author: 256, message: 10_000 } as const;

/** The author and the message to record. An empty one is none. */
export function checkedAuthorship({ author, message }: Authorship): Authorship {
  return { author: checked('author', author), message: checked('message', message) };
}

function checked(part: keyof Authorship, text: string | undefined): string | undefined {
  if (!text) return undefined;
  if (text.length > MAX_LENGTH[part])
    throw badInput(`A commit's ${part} may have ${MAX_LENGTH[part]} characters, and this one has ${text.length}.`);
  if (!text.isWellFormed()) throw badInput(`The commit's ${part} holds half of a surrogate pair, which is no text.`);
  return text;
}
