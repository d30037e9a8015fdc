import { KgsqlError } from '../../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import type { Term } from '../../../core/terms/term.js';
import { DEFAULT_NAMESPACE, STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import type { Algebra, Condition, Expression } from '../../../kgsql/algebra/algebra.js';
import type { Command, Template, TemplateTerm } from '../../../kgsql/algebra/command.js';
import { lowerCommand } from '../../../kgsql/algebra/lower/command.js';
import type { Dialect } from '../../../kgsql/dialect.js';
import { parseCommand } from '../../../kgsql/syntax/parse.js';
import { parseTerm } from '../../../kgsql/syntax/term.js';

export interface Options {
  dialect?: Dialect;
  parameters?: Record<string, string>;
  prefixes?: Record<string, string>;
  baseIri?: string;
  maxNesting?: number;
  maxMemory?: number;
  maxPatterns?: number;
}

export function lower(text: string, options: Options = {}): Command {
  const { dialect = 'kgsql', maxNesting = DEFAULT_LIMITS.maxNesting, maxMemory, maxPatterns, baseIri } = options;
  const prefixes = new Map(Object.entries(options.prefixes ?? {}));
  const given = Object.entries(options.parameters ?? {});
  const parameters = new Map(given.map(([name, value]) => [name, parseTerm(value, prefixes)]));
  const parsed = parseCommand(text, { dialect, maxNesting, maxMemory });
  return lowerCommand(parsed, { prefixes, parameters, baseIri, maxMemory, maxPatterns });
}

export function failure(text: string, options?: Options): KgsqlError {
  try {
    lower(text, options);
  } catch (error) {
    if (error instanceof KgsqlError) return error;
    throw error;
  }
  throw new Error(`No error came of: ${text.slice(0, 200)}`);
}

/** A query's algebra on one line. */
export function algebraOf(query: string, options?: Options): string {
  const command = lower(query, options);
  if (command.kind === 'update') throw new Error('Not a query');
  return renumbered(show(command.where));
}

export function patternOf(group: string, options?: Options): string {
  return algebraOf(`ASK { ${group} }`, options);
}

/** The statements that an update deletes (after `-`) and inserts. */
export function templateOf(update: string, options?: Options): string {
  const [operation] = (lower(update, options) as any).operations;
  const deleted = showTemplate(operation.delete).map((statement) => `-${statement}`);
  return renumbered([...deleted, ...showTemplate(operation.insert)].join(' . '));
}

/** Numbers hidden variables as they are shown, so that tests do not depend on the order of lowering. */
function renumbered(text: string): string {
  const names = [...new Set(text.match(/#\d+/g))];
  return text.replace(/#\d+/g, (name) => `#${names.indexOf(name) + 1}`);
}

function showTerm(term: Term | undefined): string {
  let text = term?.replace(DEFAULT_NAMESPACE, ':') ?? 'UNDEF';
  for (const [prefix, namespace] of Object.entries(STANDARD_PREFIXES)) text = text.replace(namespace, `${prefix}:`);
  return text.replace(/^"(.*)"\^\^xsd:(integer|boolean)$/, '$1');
}

function showName(name: string): string {
  return name.startsWith('#') ? name : `?${name}`;
}

function showValue(node: Expression | TemplateTerm): string {
  switch (node.kind) {
    case 'variable':
      return showName(node.name);
    case 'constant':
      return showTerm(node.term);
    case 'blankNode':
    case 'freshId':
      return `${node.kind}(${node.name})`;
    case 'exists':
      return `exists(${show(node.pattern)})`;
    default:
      return `${node.kind === 'call' ? node.name : showTerm(node.iri)}(${node.args.map(showValue).join(' ')})`;
  }
}

function showStatement({ subject, predicate, object, id }: Template[number]): string {
  const verb = id ? `[${showValue(id)} ${showValue(predicate)}]` : showValue(predicate);
  return `${showValue(subject)} ${verb} ${showValue(object)}`;
}

function showTemplate(template: Template): string[] {
  return template.map((statement) => {
    const { graph, fromTypedNoun, datatypeStatement } = statement;
    const notes = [graph && `in ${showValue(graph)}`, datatypeStatement && `typed by ${showValue(datatypeStatement)}`];
    return [showStatement(statement), ...notes, fromTypedNoun && 'as noun'].filter(Boolean).join(' ');
  });
}

function showConditions(conditions: readonly Condition[]): string[] {
  return conditions.map(({ expression, text }) => `${text === undefined ? 'silently ' : ''}${showValue(expression)}`);
}

export function show(node: Algebra): string {
  if (node.kind === 'pattern') return showStatement(node) + (node.graph ? ` in ${showValue(node.graph)}` : '');
  return `${node.kind}(${partsOf(node).filter(Boolean).join(', ')})`;
}

function partsOf(node: Exclude<Algebra, { kind: 'pattern' }>): (string | false)[] {
  const names = (variables: readonly string[]) => variables.map(showName).join(' ');
  switch (node.kind) {
    case 'hasType':
      return [showValue(node.node), showValue(node.type)];
    case 'repeat':
      return [
        `${showValue(node.from)} to ${showValue(node.to)}`,
        `${node.min}..${node.max}`,
        `${node.stepFrom} to ${node.stepTo} by ${show(node.step)}`,
        node.carried.length > 0 && `carrying ${names(node.carried)}`,
        node.counted && 'counted',
        node.onlyGraphNodes && 'graph nodes',
      ];
    case 'values':
      return [names(node.variables), ...node.rows.map((row) => row.map(showTerm).join(' '))];
    case 'join':
    case 'union':
      return node.inputs.map(show);
    case 'leftJoin':
      return [show(node.left), show(node.right), ...showConditions(node.conditions)];
    case 'minus':
      return [show(node.left), show(node.right)];
    case 'filter':
      return [show(node.input), ...showConditions(node.conditions)];
    case 'extend':
      return [show(node.input), `${showName(node.variable)} = ${showValue(node.expression)}`];
    case 'graph':
      return [showValue(node.name), show(node.input)];
    case 'service':
      return [showValue(node.endpoint), node.silent && 'silent', node.prologue + node.group, names(node.variables)];
    case 'group':
      return [
        show(node.input),
        names(node.keys),
        ...node.aggregates.map(({ variable, name, distinct, argument, separator }) => {
          const args = [distinct && 'DISTINCT', argument ? showValue(argument) : '*', separator];
          return `${variable} = ${name}(${args.filter(Boolean).join(' ')})`;
        }),
      ];
    case 'orderBy':
      return [show(node.input), ...node.keys.map((key) => showValue(key.expression) + (key.descending ? ' desc' : ''))];
    case 'project':
      return [show(node.input), names(node.variables)];
    case 'distinct':
      return [show(node.input)];
    case 'slice':
      return [show(node.input), `${node.offset}`, `${node.limit}`];
  }
}
