import type { Service } from '../../syntax/ast/clauses.js';
import { truncate } from '../../syntax/location.js';
import { scopeOf } from '../../syntax/scope.js';
import type { Algebra } from '../algebra.js';
import { join, oneOf } from '../build.js';
import type { Context } from './context.js';

/** The group is sent as it was written, so a parameter reaches it as a joined value and never as text. */
export function lowerService(context: Context, service: Service): Algebra {
  const scope = scopeOf(service.group);
  checkParameters(context, service, scope);
  context.count(service.endpoint, scope.size);
  const variables = [...scope];
  const given = variables.flatMap((name) => {
    const value = context.parameters.get(name);
    if (value === undefined) return [];
    context.serviceParameters.add(name);
    return [oneOf(name, [value])];
  });
  const { silent, text: group } = service;
  const endpoint = context.operand(service.endpoint);
  return join([
    ...given,
    { kind: 'service', endpoint, silent, prologue: prologueOf(context, service), group, variables },
  ]);
}

function checkParameters(context: Context, { mentions }: Service, scope: ReadonlySet<string>): void {
  for (const mention of mentions) {
    if (mention.kind !== 'variable' || !context.parameters.has(mention.name) || scope.has(mention.name)) continue;
    const message = `The parameter ?${truncate(mention.name)} cannot reach this SERVICE, as no pattern there binds it.`;
    throw context.badInput(mention, message, 'Move the condition that uses it out of the SERVICE.');
  }
}

function prologueOf(context: Context, { mentions, endpoint }: Service): string {
  const { names } = context;
  const namespaces = new Map<string, string>();
  for (const mention of mentions) {
    // Resolving a name reports a bad one here, and not as a failure of the other endpoint.
    if (mention.kind !== 'variable') context.asData(() => context.term(mention));
    if (mention.kind === 'prefixedName') namespaces.set(mention.prefix, names.namespace(mention));
  }
  const base = names.base === undefined ? '' : `BASE <${names.base}>\n`;
  context.memory.charge(base.length, endpoint);
  return base + [...namespaces].map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}>\n`).join('');
}
