import type { Term } from '../../../core/terms/term.js';
import type {
  DatasetClause,
  Operation as OperationNode,
  ParsedCommand,
  Query as QueryNode,
} from '../../syntax/ast/commands.js';
import type { Name } from '../../syntax/ast/terms.js';
import { guardingStack } from '../../syntax/location.js';
import { scopeOf, scopeOfSolutions } from '../../syntax/scope.js';
import type { Command, Dataset, Operation, Query } from '../command.js';
import { Context, type LoweringOptions } from './context.js';
import { lowerSelect, lowerSolutions } from './select.js';
import { boundOperand, lowerTemplate } from './template.js';
import { lowerClosedGroup } from './unnest.js';

/** Resolves names, puts in the parameters, and turns every abbreviation into plain algebra. */
export function lowerCommand(parsed: ParsedCommand, options: LoweringOptions): Command {
  const context = new Context(parsed, options);
  return guardingStack(parsed.text, () => {
    if (!parsed.isUpdate) {
      context.names.declare(parsed.prologue);
      return lowerQuery(context, parsed.query);
    }
    const operations = parsed.steps.flatMap(({ prologue, operation }) => {
      context.startOperation();
      context.names.declare(prologue);
      return operation ? [lowerOperation(context, operation)] : [];
    });
    return { kind: 'update', operations };
  });
}

function lowerQuery(context: Context, query: QueryNode): Query {
  const dataset = lowerDataset(context, query.dataset);
  if (query.kind === 'select') return { kind: 'select', ...lowerSelect(context, query), dataset };
  const where = lowerSolutions(context, query.solutions);
  if (query.kind === 'ask') return { kind: 'ask', where, dataset };
  const scope = scopeOfSolutions(query.solutions);
  if (query.kind === 'construct') {
    return { kind: 'construct', template: lowerTemplate(context, query.template, scope, 'create'), where, dataset };
  }
  const resources =
    query.resources === '*'
      ? [...scope].map((name) => context.variable(name))
      : query.resources.map((resource) => context.operand(resource));
  return { kind: 'describe', resources, where, dataset };
}

function lowerOperation(context: Context, operation: OperationNode): Operation {
  const graph = (name: Name | null): Term | null => name && context.term(name);
  switch (operation.kind) {
    case 'modify': {
      const scope = scopeOf(operation.where);
      return {
        kind: 'modify',
        with: operation.with && context.term(operation.with),
        delete: context.asData(() => lowerTemplate(context, operation.delete, scope, 'delete')),
        insert: context.asData(() => lowerTemplate(context, operation.insert, scope, 'create')),
        dataset: lowerDataset(context, operation.dataset),
        where: lowerClosedGroup(context, operation.where),
      };
    }
    case 'deleteById': {
      const scope = scopeOf(operation.where);
      const ids = operation.ids.map((id) => boundOperand(context, id, scope));
      return { ...operation, ids, where: lowerClosedGroup(context, operation.where) };
    }
    case 'load':
      return { ...operation, source: context.names.iri(operation.source), into: graph(operation.into) };
    case 'clear': {
      const { target } = operation;
      return { ...operation, target: typeof target === 'string' ? target : { graph: graph(target) } };
    }
    case 'create':
      return { ...operation, graph: context.term(operation.graph) };
    default:
      return { ...operation, from: graph(operation.from), to: graph(operation.to) };
  }
}

function lowerDataset(context: Context, clauses: readonly DatasetClause[]): Dataset | undefined {
  if (clauses.length === 0) return undefined;
  const graphs = (named: boolean): Term[] => [
    ...new Set(clauses.filter((clause) => clause.named === named).map(({ graph }) => context.term(graph))),
  ];
  return { defaultGraphs: graphs(false), namedGraphs: graphs(true) };
}
