import { isRecord } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import { parametersFromJson, toJsonTerm } from '../../formats/results/json-terms.js';
import type { Ids } from '../request/ids.js';

/** As `parametersFromJson`, where a value may also be `{id: ":acme"}`. The prefixes are read only if one is. */
export async function parametersOf(params: unknown, readIds: () => Ids | Promise<Ids>): Promise<Map<string, Term>> {
  if (!isRecord(params) || !Object.values(params).some(isReference)) return parametersFromJson(params);
  const ids = await readIds();
  const entries = Object.entries(params).map(([name, value]) => [
    name,
    isReference(value) ? toJsonTerm(ids.term(value.id, `params.${name}.id`)) : value,
  ]);
  return parametersFromJson(Object.fromEntries(entries));
}

function isReference(value: unknown): value is { readonly id: string } {
  return isRecord(value) && typeof value.id === 'string' && !('type' in value);
}
