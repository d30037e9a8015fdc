import type { Budget } from '../../../core/runtime/budget.js';
import { unique } from '../../../core/runtime/collections.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import {
  ALL_GRAPHS,
  type ConstantPattern,
  type Estimate,
  type GraphScope,
  isInScope,
  type Matches,
  type Probe,
  type Roles,
  type Source,
} from '../../../storage/source.js';
import { matchDistinct, matchWhere } from '../probes/matchers.js';
import { mentions, withWanted } from '../probes/probe.js';
import { estimateEntailed } from './estimates.js';
import { Rewriter } from './rewriter.js';
import { Rules } from './rules.js';
import { LazySchema, type Vocabulary, vocabularyOf } from './schema.js';
import { SchemaStatements } from './schema-statements.js';

/** With more terms below a class than this, `rolesOf` assumes that one is a predicate, which is always safe. */
const MAX_ROLES_TO_ASK = 1024;
const NO_GRAPHS: GraphScope = { kind: 'listed', graphs: [] };

/**
 * A view of a source that also holds the facts that follow by RDFS. Nothing is materialized: each probe is rewritten,
 * by the rules and the schema, into probes of stored statements. It caches the schema, so it must not outlive a write.
 */
export function withRdfs(source: Source, budget: Budget): Source {
  return new RdfsSource(source, budget);
}

class RdfsSource implements Source {
  readonly terms: TermTable;
  readonly mergesWithoutId = true;
  readonly #vocabulary: Vocabulary;
  readonly #statements: SchemaStatements;
  readonly #rules: Rules;
  readonly #schemas = new Map<string, LazySchema>();

  constructor(
    private readonly source: Source,
    private readonly budget: Budget,
  ) {
    this.terms = source.terms;
    this.#vocabulary = vocabularyOf(source.terms);
    this.#statements = new SchemaStatements(source, budget);
    this.#rules = new Rules(source, this.#vocabulary, budget);
  }

  async *match(probe: Probe): AsyncIterable<Matches> {
    // Nothing follows about the triple inside a triple term.
    if (probe.reading === 'reifiers') return yield* this.source.match(probe);
    const { predicate } = probe.given;
    const schema = this.#schemaOf(probe.graphs);
    if (
      probe.reading !== 'types' &&
      typeof predicate === 'number' &&
      !this.#rules.isDerived(predicate, await schema.properties())
    ) {
      yield* this.source.match({ ...probe, distinct: !mentions(probe, 'id') });
    } else {
      // Parallel statements each have the type, even if the query does not read their ids.
      yield* matchDistinct(probe.reading === 'types' ? withWanted(probe, 'id') : probe, this.budget, (whole) =>
        mentions(whole, 'graph') ? this.#matchByGraph(whole) : this.#rules.match(whole, schema),
      );
    }
  }

  estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    return estimateEntailed(patterns, this.source, this.#schemaOf(ALL_GRAPHS), this.#vocabulary);
  }

  async rolesOf(ids: readonly TermId[]): Promise<Roles[]> {
    const { properties, statementTyping } = await this.#schemaOf(ALL_GRAPHS).whole();
    const below = ids.map((id) => statementTyping.premises(id));
    const asked = unique([...ids, ...below.flatMap((terms) => (terms.size > MAX_ROLES_TO_ASK ? [] : [...terms]))]);
    const stored = new Map((await this.source.rolesOf(asked)).map((roles, index) => [asked[index], roles]));
    return ids.map((id, index) => ({
      datatype: stored.get(id)?.datatype ?? false,
      // The predicate of a statement is its type, so a class counts as one if any class or property below it does.
      predicate:
        this.#rules.isDerived(id, properties) || [...below[index]].some((term) => stored.get(term)?.predicate ?? true),
    }));
  }

  namedGraphs(): Promise<TermId[]> {
    return this.source.namedGraphs();
  }

  /** Inside GRAPH each graph has its own schema. The graphs that have none are matched in one probe. */
  async *#matchByGraph(probe: Probe): AsyncIterable<Matches> {
    const { subClassOf, subPropertyOf, domain, range } = this.#vocabulary;
    const statements = await this.#statements.read([subClassOf, subPropertyOf, domain, range]);
    const withSchema = new Set(statements.flatMap((byGraph) => [...byGraph.keys()]));
    const rewriter = new Rewriter(this.budget);
    for (const graph of withSchema) {
      if (!isInScope(graph, probe.graphs)) continue;
      const graphs: GraphScope = { kind: 'listed', graphs: [graph] };
      yield* rewriter.matchWithEach({ ...probe, graphs }, 'graph', new Set([graph]), (rest) =>
        this.#rules.match(rest, this.#schemaOf(graphs)),
      );
      if (this.budget.shouldPause()) await this.budget.pause();
    }
    const hasNoSchema = (graph: TermId): boolean => !withSchema.has(graph);
    yield* matchWhere(probe, 'graph', hasNoSchema, (rest) => this.#rules.match(rest, this.#schemaOf(NO_GRAPHS)));
  }

  #schemaOf(scope: GraphScope): LazySchema {
    const key = scope.kind === 'listed' ? scope.graphs.join() : scope.kind;
    const schema = this.#schemas.get(key) ?? new LazySchema(this.#statements, scope, this.#vocabulary, this.budget);
    this.#schemas.set(key, schema);
    return schema;
  }
}
