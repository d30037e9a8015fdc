import { badInput } from '../core/runtime/errors.js';
import { STANDARD_PREFIXES } from '../core/terms/vocabulary.js';
import { absoluteIri } from '../formats/results/json-terms.js';
import { isBlankLabel } from '../kgsql/syntax/tokens.js';
import { type GraphNode, termOf } from './nodes/graph-node.js';
import { inArgument } from './request/inputs.js';
import type { Scope } from './request/scope.js';

export interface Prefix {
  readonly prefix: string;
  readonly namespace: string;
  readonly isStored: boolean;
}

export async function listPrefixes(scope: Scope): Promise<Prefix[]> {
  const stored = await (await scope.reader()).prefixes();
  return [...new Map([...Object.entries(STANDARD_PREFIXES), ...stored])]
    .map(([prefix, namespace]) => ({ prefix, namespace, isStored: stored.has(prefix) }))
    .sort((left, right) => (left.prefix < right.prefix ? -1 : 1));
}

export async function setPrefix(args: { prefix: string; namespace: string }, scope: Scope): Promise<Prefix> {
  const prefix = prefixName(args.prefix);
  const namespace = inArgument('namespace', () => absoluteIri(args.namespace));
  await scope.write((writer) => writer.set('prefixes', prefix, namespace));
  return { prefix, namespace, isStored: true };
}

export function deletePrefix(text: string, scope: Scope): Promise<boolean> {
  const prefix = prefixName(text);
  return scope.write(async (writer) => {
    const isStored = (await writer.prefixes()).has(prefix);
    await writer.set('prefixes', prefix, undefined);
    return isStored;
  });
}

export async function shortIdsOf(nodes: readonly GraphNode[], _args: object, scope: Scope): Promise<string[]> {
  const ids = await scope.ids();
  return nodes.map((node) => ids.abbreviate(termOf(node)));
}

function prefixName(text: string): string {
  const name = text.replace(/:$/, '');
  // In the grammar, a prefix differs from a blank node label only in its first character.
  if (name === '' || (isBlankLabel(`_:${name}`) && !/^[\d_]/.test(name))) return name;
  const rule = 'A prefix starts with a letter, and goes on with letters, digits, "_", "-" and inner dots.';
  throw badInput(`${JSON.stringify(text)} is no prefix. ${rule}`, { argument: 'prefix' });
}
