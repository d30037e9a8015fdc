import type { Budget } from '../../../core/runtime/budget.js';
import { isResourceId, type TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe, Source } from '../../../storage/source.js';
import { matchRows, matchWhere } from '../probes/matchers.js';
import { type Matcher, valueAt, withGiven } from '../probes/probe.js';
import { type Hierarchy, type Implication, inverse } from './implication.js';
import { matchReflexive } from './reflexive.js';
import { Rewriter, renamed } from './rewriter.js';
import type { LazySchema, Schema, Vocabulary } from './schema.js';

type Rule = (probe: Probe, schema: Schema) => AsyncIterable<Matches>;

const ENDS = ['subject', 'object'] as const;

/**
 * If `rdf:type` has a domain or a range, each type implies more. The first round types the node and its class, the
 * second the classes that the first gave, and the third gives those their domain. A fourth would find nothing new.
 */
const TYPE_ROUNDS = 3;

/** The rules of RDFS, applied by backward chaining. A fact is matched once for each way in which it follows. */
export class Rules {
  readonly #rewriter: Rewriter;
  /** A rule for each predicate that has inferred facts. A rule's probe leaves out the predicate slot. */
  readonly #rules: ReadonlyMap<TermId, Rule>;

  constructor(
    private readonly source: Source,
    private readonly vocabulary: Vocabulary,
    private readonly budget: Budget,
  ) {
    this.#rewriter = new Rewriter(budget);
    this.#rules = new Map<TermId, Rule>([
      [vocabulary.type, (probe, schema) => this.#types(probe, schema, TYPE_ROUNDS)],
      [vocabulary.subClassOf, (probe, schema) => this.#subclasses(probe, schema)],
      [vocabulary.subPropertyOf, (probe, schema) => this.#subproperties(probe, schema)],
      [vocabulary.domain, (probe, schema) => this.#inherited(probe, vocabulary.domain, schema)],
      [vocabulary.range, (probe, schema) => this.#inherited(probe, vocabulary.range, schema)],
    ]);
  }

  /** Whether facts with this predicate can follow that are not stated with it. */
  isDerived(predicate: TermId, properties: Hierarchy): boolean {
    return this.#rules.has(predicate) || properties.links.subjectsOf.has(predicate);
  }

  async *match(probe: Probe, schema: LazySchema): AsyncIterable<Matches> {
    if (probe.reading === 'types') {
      const { statementTyping } = await schema.whole();
      return yield* this.#rewriter.matchImplied(probe, 'predicate', statementTyping, this.#stored);
    }
    const properties = await schema.properties();
    const { predicate } = probe.given;
    const hasNoRule = (row: number): boolean => predicate === undefined || !this.#rules.has(valueAt(predicate, row));
    yield* matchRows(probe, hasNoRule, (rows) => this.#stated(rows, properties));
    for (const [rulePredicate, rule] of this.#rules) {
      yield* this.#rewriter.matchWithEach(
        probe,
        'predicate',
        properties.conclusions(rulePredicate),
        async function* (rest) {
          yield* rule(rest, await schema.whole());
        },
      );
    }
  }

  /** Matches stored statements. If no slot is wanted, a row's first match is enough. */
  readonly #stored: Matcher = (probe) =>
    this.source.match({ ...probe, distinct: false, firstOnly: probe.wanted.length === 0 });

  /** Stored statements, under their own predicates and all their superproperties. */
  #stated(probe: Probe, properties: Hierarchy): AsyncIterable<Matches> {
    return this.#rewriter.matchImplied(probe, 'predicate', properties, this.#stored);
  }

  /** Statements with the predicate, each under its own object and all that object's ancestors. */
  #statedOrAbove(probe: Probe, predicate: TermId, objects: Hierarchy, schema: Schema): AsyncIterable<Matches> {
    return this.#rewriter.matchImplied(probe, 'object', objects, (rewritten) =>
      this.#stated(withGiven(rewritten, 'predicate', predicate), schema.properties),
    );
  }

  async *#types(probe: Probe, schema: Schema, rounds: number): AsyncIterable<Matches> {
    yield* this.#statedOrAbove(probe, this.vocabulary.type, schema.classes, schema);
    for (const end of ENDS) {
      const typing = schema.typings[end];
      if (typing.allPremises?.size === 0) continue;
      const typed: Matcher = (rows) =>
        renamed(rows, { subject: end, object: 'predicate' }, (ends) => this.#typedEnds(ends, typing, schema, rounds));
      yield* end === 'subject' ? typed(probe) : matchWhere(probe, 'subject', isResourceId, typed);
    }
  }

  /** Statements whose predicate slot holds, in place of the predicate, a class that is its domain or range. */
  async *#typedEnds(probe: Probe, typing: Implication, schema: Schema, rounds: number): AsyncIterable<Matches> {
    yield* this.#rewriter.matchImplied(probe, 'predicate', typing, this.#stored);
    if (rounds === 0) return;
    const classes = typing.conclusions(this.vocabulary.type);
    yield* this.#rewriter.matchWithEach(probe, 'predicate', classes, (rest) => this.#types(rest, schema, rounds - 1));
  }

  /** A domain or a range holds of the subproperties too, and so do its superclasses. */
  #inherited(probe: Probe, predicate: TermId, schema: Schema): AsyncIterable<Matches> {
    return this.#rewriter.matchImplied(probe, 'subject', inverse(schema.properties), (rewritten) =>
      this.#statedOrAbove(rewritten, predicate, schema.classes, schema),
    );
  }

  async *#subclasses(probe: Probe, schema: Schema): AsyncIterable<Matches> {
    const { classes, domains, ranges } = schema;
    const { subClassOf, type, Class } = this.vocabulary;
    yield* this.#statedOrAbove(probe, subClassOf, classes, schema);
    const known = [classes.links.objectsOf, classes.links.subjectsOf, domains.subjectsOf, ranges.subjectsOf];
    yield* matchReflexive(probe, known, this.budget, [
      (nodes) =>
        renamed(nodes, { subject: 'object' }, (used) =>
          this.#stated(withGiven(used, 'predicate', type), schema.properties),
        ),
      (nodes) => this.#types(withGiven(nodes, 'object', Class), schema, TYPE_ROUNDS),
    ]);
  }

  async *#subproperties(probe: Probe, schema: Schema): AsyncIterable<Matches> {
    const { properties, domains, ranges } = schema;
    const { subPropertyOf, Property } = this.vocabulary;
    yield* this.#statedOrAbove(probe, subPropertyOf, properties, schema);
    const known = [properties.links.objectsOf, properties.links.subjectsOf, domains.objectsOf, ranges.objectsOf];
    yield* matchReflexive(probe, known, this.budget, [
      (nodes) => renamed(nodes, { subject: 'predicate' }, this.#stored),
      (nodes) => this.#types(withGiven(nodes, 'object', Property), schema, TYPE_ROUNDS),
    ]);
  }
}
