import { KgsqlError } from '../../core/runtime/errors.js';
import { serialize } from '../../core/terms/serialize.js';
import { datatypeOf, iri, isIri, isLiteral, isValidIri, literal, type Term, textOf } from '../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import { parseTerm } from '../syntax/term.js';
import { formatNumber, integerValue, type NumberValue, parseNumber } from './numbers/number.js';
import type { Value } from './value.js';

/**
 * A path is a literal of this datatype, whose text is JSON: `{"nodes":[…],"statements":[…],"cost":"4.5"}`. It holds all
 * of itself, so every result format carries it, and it can be stored or sent back as a parameter.
 */
export const PATH_DATATYPE = iri(`${STANDARD_PREFIXES.kgsql}path`);

const NO_PREFIXES: ReadonlyMap<string, string> = new Map();

export interface Path {
  /** From the start to the end: one more than there are statements. */
  readonly nodes: readonly Term[];
  readonly statements: readonly Term[];
  /** Where the search had no COST, each step costs 1. */
  readonly cost: NumberValue;
}

export const PATH_FUNCTIONS = {
  LENGTH: (value: Value): Value | undefined => {
    const path = pathOfValue(value);
    return path && integerValue(path.statements.length);
  },
  COST: (value: Value): Value | undefined => pathOfValue(value)?.cost,
};

export function pathLiteral({ nodes, statements, cost }: Path): Term {
  const json = { nodes: nodes.map(formatPart), statements: statements.map(formatPart), cost: formatNumber(cost) };
  return literal(JSON.stringify(json), PATH_DATATYPE);
}

/** Anybody can write a literal of this datatype, so nothing about its text is taken on trust. */
export function parsePath(term: Term): Path | undefined {
  if (!isLiteral(term) || datatypeOf(term) !== PATH_DATATYPE) return undefined;
  try {
    const json: Partial<Record<keyof Path, unknown>> = Object(JSON.parse(textOf(term)));
    const cost = typeof json.cost === 'string' ? parseCost(json.cost) : undefined;
    if (!cost || !isStrings(json.nodes) || !isStrings(json.statements)) return undefined;
    if (json.nodes.length !== json.statements.length + 1) return undefined;
    return { nodes: json.nodes.map(parsePart), statements: json.statements.map(parsePart), cost };
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof KgsqlError) return undefined;
    throw error;
  }
}

/** A cost's type shows in its text, as it does in a command. So a sum of floats is read as a double. */
export function parseCost(text: string): NumberValue | undefined {
  const datatype = /^\d+$/.test(text) ? XSD.integer : /^\d+\.\d+$/.test(text) ? XSD.decimal : XSD.double;
  return parseNumber(literal(text, datatype), text, datatype);
}

function pathOfValue(value: Value): Path | undefined {
  return value.kind === 'opaque' ? parsePath(value.term) : undefined;
}

/** As GraphQL gives ids. */
function formatPart(term: Term): string {
  return isIri(term) ? term : serialize(term);
}

function parsePart(text: string): Term {
  return isValidIri(text) && text.isWellFormed() ? iri(text) : parseTerm(text, NO_PREFIXES);
}

function isStrings(json: unknown): json is string[] {
  return Array.isArray(json) && json.every((item) => typeof item === 'string');
}
