import { badInput } from '../../core/runtime/errors.js';
import { closest } from '../syntax/closest.js';
import type { ParsedCommand } from '../syntax/parse.js';

/** A misspelt parameter leaves its variable free, and the update would then change every match. */
export function refuseUnusedParameters({ variableNames }: ParsedCommand, parameters: Iterable<string>): void {
  for (const name of parameters) {
    if (variableNames.has(name)) continue;
    const meant = closest(name, variableNames);
    const hint = meant ? ` Did you mean ?${meant}?` : '';
    throw badInput(`The update has no variable ?${name} for the parameter of that name.${hint}`, { parameter: name });
  }
}
