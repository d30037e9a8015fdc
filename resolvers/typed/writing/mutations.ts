import { unique } from '../../../core/runtime/collections.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Writer } from '../../../kgsql/api.js';
import { SHAPES_GRAPH } from '../../../kgsql/shapes/vocabulary.js';
import type { GraphNode } from '../../nodes/graph-node.js';
import { firstStatements, statementsWith } from '../../nodes/lookups.js';
import type { Optional } from '../../request/batch.js';
import type { Ids } from '../../request/ids.js';
import { badArgument } from '../../request/inputs.js';
import type { Scope } from '../../request/scope.js';
import { type EntityType, type FactType, isEntity } from '../model/model.js';
import { currentVersions, isInstance } from '../reading/fields.js';
import { Edit, type Input, type Subject } from './edit.js';
import { readValue } from './values.js';

export type Addressed = { id: string } & Optional<{ ifVersion: number }>;

export interface Removal {
  readonly id: Term;
  readonly deleted: number;
}

export function createEntity(type: EntityType, input: Input, scope: Scope): Promise<GraphNode> {
  return editing(scope, async (edit, writer, ids) => {
    if (type.kind === 'class') return edit.createNode(type, input, 'input');
    const subject = readValue(input.subject, type.subject.type, 'input.subject', ids);
    if (!(await isOwner(subject, type, writer))) {
      const owners = type.owners.map(({ name }) => name).join(' or ');
      throw badArgument('input.subject', `No ${owners} has the id ${ids.abbreviate(subject)}.`);
    }
    return edit.createFact(type, await withGraph(subject, writer), input, 'input');
  });
}

export function updateEntity(type: EntityType, args: Addressed & { patch: Input }, scope: Scope): Promise<GraphNode> {
  const { patch } = args;
  return editing(scope, async (edit, writer, ids) => {
    const id = await find(type, args, writer, ids);
    if (type.kind === 'class') {
      edit.update(type, await withGraph(id, writer), patch, 'patch');
      return id;
    }
    if (patch.id != null && ids.term(patch.id as string, 'patch.id') !== id) {
      throw badArgument('patch.id', 'The id of a fact cannot be changed.');
    }
    const [fact] = await firstStatements(writer, [{ id }]);
    return edit.updateFact(type, fact as Statement, patch, 'patch');
  });
}

export function deleteEntity(type: EntityType, args: Addressed, scope: Scope): Promise<Removal> {
  return scope.write(async (writer, ids) => {
    const id = await find(type, args, writer, ids);
    const statements: Statement[][] = [];
    for (const slot of ['id', 'subject', 'object'] as const) statements.push(await statementsWith(writer, slot, [id]));
    const unwanted = statements.flat().filter(({ graph }) => graph !== SHAPES_GRAPH);
    const { deleted } = await writer.delete(unique(unwanted.map((statement) => statement.id)), { cascade: true });
    return { id, deleted };
  });
}

function editing(
  scope: Scope,
  start: (edit: Edit, writer: Writer, ids: Ids) => Promise<GraphNode>,
): Promise<GraphNode> {
  return scope.write(async (writer, ids) => {
    const edit = new Edit(writer, ids);
    scope.operation.fieldFinders.push((violation) => edit.places.fieldOf(violation));
    const result = await start(edit, writer, ids);
    await edit.apply();
    return result;
  });
}

async function find(type: EntityType, { id: text, ifVersion }: Addressed, writer: Writer, ids: Ids): Promise<Term> {
  const id = ids.term(text, 'id');
  const exists = await isInstance(id, type, writer);
  if (ifVersion != null) {
    const [version] = await currentVersions([id], writer);
    // What was deleted since it was read is a conflict too. An id that was never used has no later version.
    if (exists ? version !== ifVersion : version > ifVersion) {
      const change = exists ? `is at version ${version}, not ${ifVersion}` : `was deleted after version ${ifVersion}`;
      throw new KgsqlError('CONFLICT', `${ids.abbreviate(id)} ${change}. Read it again.`, { version });
    }
  }
  if (!exists)
    throw badArgument(
      'id',
      `No ${type.kind === 'fact' ? type.mutationName : type.name} has the id ${ids.abbreviate(id)}.`,
    );
  return id;
}

async function isOwner(subject: Term, { owners }: FactType, writer: Writer): Promise<boolean> {
  for (const owner of owners) if (!isEntity(owner) || (await isInstance(subject, owner, writer))) return true;
  return false;
}

/** A fact's own graph, or the one that states a node's class. */
async function withGraph(id: Term, writer: Writer): Promise<Subject> {
  const [own, typed] = await firstStatements(writer, [{ id }, { subject: id, predicate: RDF.type }]);
  const graph = (own ?? typed)?.graph ?? null;
  return { id, graph: graph === SHAPES_GRAPH ? null : graph };
}
