import type { Command } from './algebra/command.js';
import { lowerCommand } from './algebra/lower/command.js';
import type { LoweringOptions } from './algebra/lower/context.js';
import { type ParsedCommand, type ParseOptions, parseCommand } from './syntax/parse.js';
import { refuseUnusedParameters } from './update/parameters.js';

/** What must be known of a command before it can be lowered. */
export interface Outline {
  readonly isUpdate: boolean;
  /** It uses a prefix that it does not declare. */
  readonly needsPrefixes: boolean;
  /** One of those prefixes is `:`. */
  readonly needsDefaultPrefix: boolean;
  /** It is an update with USING or WITH. */
  readonly namesDataset: boolean;
}

/** The text that this worker outlined last. It is usually asked to lower the same text next, and need not parse it again. */
let outlined: { readonly parsed: ParsedCommand; readonly maxNesting: number } | undefined;

export function outlineOf(parsed: ParsedCommand): Outline {
  const { isUpdate, undeclaredPrefixes } = parsed;
  return {
    isUpdate,
    needsPrefixes: undeclaredPrefixes.size > 0,
    needsDefaultPrefix: undeclaredPrefixes.has(''),
    namesDataset:
      isUpdate &&
      parsed.steps.some(({ operation }) => operation?.kind === 'modify' && (operation.with || operation.dataset[0])),
  };
}

export function lowerChecked(parsed: ParsedCommand, options: LoweringOptions): Command {
  const command = lowerCommand(parsed, options);
  if (parsed.isUpdate) refuseUnusedParameters(parsed, options.parameters.keys());
  return command;
}

export function outlineOfText(text: string, options: ParseOptions): Outline {
  outlined = { parsed: takeParsed(text, options), maxNesting: options.maxNesting };
  return outlineOf(outlined.parsed);
}

export function lowerText(text: string, parsing: ParseOptions, lowering: LoweringOptions): Command {
  return lowerChecked(takeParsed(text, parsing), lowering);
}

function takeParsed(text: string, options: ParseOptions): ParsedCommand {
  const { parsed } = outlined ?? {};
  const isSame =
    parsed?.text === text && parsed.dialect === options.dialect && outlined?.maxNesting === options.maxNesting;
  outlined = undefined;
  return isSame ? parsed : parseCommand(text, options);
}
