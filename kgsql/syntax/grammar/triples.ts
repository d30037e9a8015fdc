import { isChoice, type Multiplicity, type Noun, type Path, type Property, type Triples } from '../ast/triples.js';
import type { Token } from '../lexer.js';
import type { Parser } from '../parser.js';
import { type Block, parseTermIn } from './block.js';
import { atMultiplicity, parseOptionalMultiplicity } from './multiplicity.js';
import { parseNoun, startsNoun } from './nouns.js';
import { parseChoice, parsePath } from './paths.js';
import { isLink, parseValue, startsLiteral, startsTerm } from './terms.js';
import { atAnnotation, parseAnnotations } from './triple-terms.js';

type Verb = Pick<Property, 'id' | 'path'>;

const VERB_OPENERS: ReadonlySet<string> = new Set(['[', '(', '^', '!']);
const PATH_OPERATORS: ReadonlySet<string> = new Set(['/', '*', '+', '?', '^', '!']);
const VERB_FORM = 'A verb in brackets is [id predicate], and has no third slot.';

/** TriplesBlock : Triples ( '.' Triples )* '.'? */
export function parseTriplesBlock(parser: Parser, block: Block): Triples[] {
  const triples: Triples[] = [];
  while (startsNoun(parser.token)) {
    triples.push(parseTriples(parser, block));
    if (parser.accept('.')) continue;
    if (!startsNoun(parser.token) && !isLink(parser.token)) break;
    throw parser.unexpected(['"."', '";"', '","', '"}"'], 'A dot is probably missing after the pattern before this.');
  }
  return triples;
}

/** Triples : Noun Properties | ( TypedNoun | Circle | BlankNode | Collection | ReifiedTriple ) Properties? */
function parseTriples(parser: Parser, block: Block): Triples {
  const subject = parseNoun(parser, block, 'a subject');
  if (atMultiplicity(parser)) {
    const hint = parser.allowsKgsql ? 'Put it after the verb or the object.' : undefined;
    throw parser.error(parser.token, 'A subject cannot have a multiplicity.', hint);
  }
  const standsAlone = saysSomething(subject) && !startsVerb(parser.token);
  return { subject, properties: standsAlone ? [] : parseProperties(parser, block) };
}

function saysSomething(noun: Noun): boolean {
  if (noun.kind === 'blankNode') return noun.properties.length > 0;
  if (noun.kind === 'collection') return noun.items.length > 0;
  return noun.kind === 'typedNoun' || noun.kind === 'circle' || noun.kind === 'reifiedTriple';
}

function startsVerb(token: Token): boolean {
  return token.kind === 'variable' || isLink(token) || VERB_OPENERS.has(token.symbol);
}

/** Properties : Property ( ';' Property? )* */
export function parseProperties(parser: Parser, block: Block): Property[] {
  const properties = [parseProperty(parser, block)];
  while (parser.accept(';')) {
    if (startsVerb(parser.token) || startsTerm(parser.token)) properties.push(parseProperty(parser, block));
  }
  return properties;
}

/** Property : Verb Multiplicity? Object ( ',' Object )* */
function parseProperty(parser: Parser, block: Block): Property {
  const verb = parseVerb(parser, block);
  const multiplicity = parseMultiplicityOf(parser, verb.path, 'verb');
  const objects = [parseObject(parser, block, verb, multiplicity)];
  while (parser.accept(',')) objects.push(parseObject(parser, block, verb, multiplicity));
  return { id: verb.id, path: verb.path, multiplicity, objects };
}

/** Object : Noun ( Multiplicity | Annotations )? */
function parseObject(
  parser: Parser,
  block: Block,
  { id, path }: Verb,
  ofVerb?: Multiplicity,
): Property['objects'][number] {
  const noun = parseNoun(parser, block, 'an object');
  const multiplicity = parseMultiplicityOf(parser, path, 'object');
  if (atAnnotation(parser)) {
    if (multiplicity || ofVerb || !isChoice(path) || (path.kind === 'union' && !parser.allowsKgsql))
      throw parser.error(
        parser.token,
        'An annotation is about one triple, so it cannot follow a path or a multiplicity.',
      );
    return { kind: 'annotated', noun, annotations: parseAnnotations(parser, block, id) };
  }
  if (!multiplicity) return noun;
  if (ofVerb) throw parser.error(multiplicity, 'A multiplicity follows the verb or the object, never both.');
  return { kind: 'walked', noun, multiplicity };
}

function parseMultiplicityOf(parser: Parser, path: Path, after: 'verb' | 'object'): Multiplicity | undefined {
  const multiplicity = parseOptionalMultiplicity(parser, after);
  if (!multiplicity || isChoice(path)) return multiplicity;
  throw parser.error(multiplicity, 'A multiplicity repeats a predicate or a union, not a property path.');
}

/** Verb : '[' Term Choice ']' | Choice | Path */
function parseVerb(parser: Parser, block: Block): Verb {
  if (parser.at('[')) return parseBracketedVerb(parser, block);
  if (block.isTemplate) return { id: undefined, path: parseTemplatePredicate(parser, block) };
  const path = parser.token.kind === 'variable' ? parseChoice(parser, block, 'a predicate') : parsePath(parser);
  return { id: undefined, path };
}

function parseBracketedVerb(parser: Parser, block: Block): Verb {
  parser.requireKgsql('A statement id in brackets');
  parser.advance();
  const id = parseTermIn(parser, block, 'an id');
  if (parser.at(']')) throw parser.unexpected(['a predicate'], 'A verb in brackets is [id predicate].');
  const path = parseChoice(parser, block, 'a predicate');
  parser.expect(']', PATH_OPERATORS.has(parser.token.symbol) ? 'A property path has no id.' : VERB_FORM);
  return { id, path };
}

/** KGSQL parses a literal here and rejects it later, with the same BAD_INPUT as for a variable that holds a literal. */
function parseTemplatePredicate(parser: Parser, block: Block): Path {
  if (parser.allowsKgsql && startsLiteral(parser.token)) return parseValue(parser, 'a predicate');
  const isPath = (): boolean => PATH_OPERATORS.has(parser.token.symbol);
  const predicate = isPath() ? undefined : parseChoice(parser, block, 'a predicate');
  if (predicate && !isPath()) return predicate;
  throw parser.error(parser.token, `${block.name} cannot hold a property path.`);
}
