import { append, unique } from '../../../core/runtime/collections.js';
import type { Statement } from '../../../core/terms/statement.js';
import { datatypeOf, isBlankNode, isLiteral, languageOf, type Term } from '../../../core/terms/term.js';
import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import type { Reader } from '../../api.js';
import { isIllTyped } from '../../functions/lexical.js';
import { DataGraph } from '../validate/data-graph.js';
import { SHAPES_GRAPH } from '../vocabulary.js';

/** The nodes that have exactly the same types. A statement's predicate is one of its types. */
export interface Group {
  readonly types: readonly Term[];
  size: number;
  readonly usages: Map<Term, Usage>;
}

/** How the nodes of a group use one predicate. */
export interface Usage {
  /** How many of them have it. */
  subjects: number;
  isMany: boolean;
  repeatsLanguage: boolean;
  hasIllTyped: boolean;
  hasBlankNodes: boolean;
  readonly datatypes: Set<Term>;
  /** The groups of the values that are no literals. */
  readonly links: Set<Group>;
}

export interface Profile {
  readonly groups: readonly Group[];
  /** The direct superclasses of each class that has any. */
  readonly superclasses: ReadonlyMap<Term, readonly Term[]>;
  readonly predicates: ReadonlySet<Term>;
}

/** Summarizes the data in one scan. Its memory grows with the number of groups, and not with that of nodes. */
export async function profileData({ snapshot, budget }: Reader): Promise<Profile> {
  const profiler = new Profiler(new DataGraph(snapshot, budget));
  for await (const batch of snapshot.scan()) {
    await profiler.add(batch.filter(({ graph }) => graph !== SHAPES_GRAPH));
    if (budget.shouldPause()) await budget.pause();
  }
  return profiler.finish();
}

interface Place {
  readonly group: Group;
  /** Set if the node is a statement. */
  readonly predicate: Term | undefined;
}

class Profiler {
  readonly #groups = new Map<string, Group>();
  readonly #superclasses = new Map<Term, Term[]>();
  /** For each predicate, how many of its statements have not been met as a subject. */
  readonly #unannotated = new Map<Term, number>();
  /** For each predicate of the current subject, the languages of its values so far. */
  readonly #languages = new Map<Term, Set<string>>();
  #previous: Statement | undefined;

  constructor(private readonly data: DataGraph) {}

  /** A scan keeps the statements of a subject together, and among them those of a triple. */
  async add(statements: readonly Statement[]): Promise<void> {
    const nodes = statements.flatMap(({ subject, object }) => (isLiteral(object) ? [subject] : [subject, object]));
    const places = await this.#placesOf(unique(nodes));
    for (const statement of statements) {
      const { subject, predicate, object } = statement;
      const [previous, place] = [this.#previous, places.get(subject) as Place];
      this.#previous = statement;
      this.#countStatements(predicate, 1);
      if (subject !== previous?.subject) this.#startSubject(place);
      else if (predicate === previous.predicate && object === previous.object) continue;
      if (predicate === RDFS.subClassOf) append(this.#superclasses, subject, object);
      this.#addValue(place.group, predicate, object, places.get(object)?.group);
    }
  }

  finish(): Profile {
    for (const [predicate, count] of this.#unannotated) this.#groupOf([predicate]).size += count;
    const groups = [...this.#groups.values()].filter(({ size }) => size > 0);
    return { groups, superclasses: this.#superclasses, predicates: new Set(this.#unannotated.keys()) };
  }

  #startSubject({ group, predicate }: Place): void {
    this.#languages.clear();
    group.size++;
    if (predicate !== undefined) this.#countStatements(predicate, -1);
  }

  #addValue({ usages }: Group, predicate: Term, value: Term, valueGroup: Group | undefined): void {
    const usage = usages.get(predicate) ?? newUsage();
    usages.set(predicate, usage);
    const languages = this.#languages.get(predicate) ?? new Set<string>();
    if (this.#languages.has(predicate)) usage.isMany = true;
    else usage.subjects++;
    this.#languages.set(predicate, languages);
    if (!isLiteral(value)) {
      usage.links.add(valueGroup as Group);
      usage.hasBlankNodes ||= isBlankNode(value);
      return;
    }
    usage.datatypes.add(datatypeOf(value));
    usage.hasIllTyped ||= isIllTyped(value);
    usage.repeatsLanguage ||= languages.has(languageOf(value));
    languages.add(languageOf(value));
  }

  async #placesOf(nodes: readonly Term[]): Promise<Map<Term, Place>> {
    const { data } = this;
    const ids = nodes.map((node) => data.terms.idOf(node));
    const [stated, own] = [await data.values(ids, RDF.type), await data.predicates(ids)];
    const types = nodes.map((): Term[] => []);
    const predicates = new Array<Term | undefined>(nodes.length);
    for (const { rows, values } of [stated, own]) {
      for (let index = 0; index < rows.length; index++) types[rows[index]].push(data.terms.termOf(values[index]));
    }
    for (let index = 0; index < own.rows.length; index++)
      predicates[own.rows[index]] = data.terms.termOf(own.values[index]);
    data.scratch.releaseAll();
    return new Map(nodes.map((node, row) => [node, { group: this.#groupOf(types[row]), predicate: predicates[row] }]));
  }

  #groupOf(ownTypes: readonly Term[]): Group {
    const types = unique(ownTypes).sort();
    const key = types.join(' ');
    const group = this.#groups.get(key) ?? { types, size: 0, usages: new Map() };
    this.#groups.set(key, group);
    return group;
  }

  #countStatements(predicate: Term, change: number): void {
    this.#unannotated.set(predicate, (this.#unannotated.get(predicate) ?? 0) + change);
  }
}

export function mergeUsages(usages: readonly Usage[]): Usage {
  const merged = newUsage();
  for (const usage of usages) {
    merged.subjects += usage.subjects;
    for (const flag of ['isMany', 'repeatsLanguage', 'hasIllTyped', 'hasBlankNodes'] as const)
      merged[flag] ||= usage[flag];
    for (const datatype of usage.datatypes) merged.datatypes.add(datatype);
    for (const group of usage.links) merged.links.add(group);
  }
  return merged;
}

function newUsage(): Usage {
  const flags = { isMany: false, repeatsLanguage: false, hasIllTyped: false, hasBlankNodes: false };
  return { subjects: 0, ...flags, datatypes: new Set(), links: new Set() };
}
