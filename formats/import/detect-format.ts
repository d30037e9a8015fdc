import { badInput } from '../../core/runtime/errors.js';
import { refuseForeignText } from '../foreign-formats.js';
import type { Sample } from '../text/sample.js';
import { type BinaryFormat, IMPORT_FORMATS, type ImportFormat, type TextFormat } from './import-formats.js';

const TEXT_FORMATS = IMPORT_FORMATS.filter((format): format is TextFormat => 'read' in format);
const BINARY_FORMATS = IMPORT_FORMATS.filter((format): format is BinaryFormat => 'readBytes' in format);

export function formatNamed(name: string): ImportFormat {
  const format = IMPORT_FORMATS.find((candidate) => candidate.name === name);
  if (format) return format;
  throw badInput(`There is no format "${name}".`);
}

export function detectBinaryFormat(start: Buffer): BinaryFormat | undefined {
  return BINARY_FORMATS.find((format) => format.identifiesBytes(start));
}

/** Goes by content that leaves no doubt, then by the extension, then by what the content looks like. */
export function detectTextFormat(sample: Sample): TextFormat {
  refuseForeignText(sample);
  const format =
    TEXT_FORMATS.find(({ identifies }) => identifies?.(sample)) ??
    TEXT_FORMATS.find(({ extensions }) => extensions.includes(sample.extension)) ??
    TEXT_FORMATS.find(({ resembles }) => resembles?.(sample));
  if (format) return format;
  throw badInput('Neither the name nor the content shows what format this is in. --format names it.');
}
