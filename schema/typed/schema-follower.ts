import { isDeepStrictEqual } from 'node:util';
import type { GraphQLSchema } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import type { Term } from '../../core/terms/term.js';
import { RDFS } from '../../core/terms/vocabulary.js';
import type { Engine, Reader, RequestOptions } from '../../kgsql/api.js';
import { NO_SHAPES, type Shapes } from '../../kgsql/shapes/model.js';
import { storedShapes } from '../../kgsql/shapes/stored-shapes.js';
import { linkedTerms } from '../../resolvers/nodes/lookups.js';
import { classTargetsOf } from '../../resolvers/typed/model/declarations.js';
import type { Subclasses } from '../../resolvers/typed/model/targets.js';
import { sizeOf } from '../../storage/log/commit-log.js';
import { createSchema } from '../schema.js';
import { createTypedSchema, type TypedSchema } from './typed-schema.js';

/** The schema serves all requests, so low limits on those must not keep it from being read. */
const LIMITS = { timeout: DEFAULT_LIMITS.timeout, maxMemory: DEFAULT_LIMITS.maxMemory };

/** All that a schema is made from. It is built when it is first needed. */
interface Basis {
  readonly shapes: Shapes;
  readonly subclasses: Subclasses;
  built?: TypedSchema;
}

/** The end of the commit log. The last commit of an import can still grow. */
interface Head {
  readonly commit: number;
  readonly changes: number;
}

/** Keeps the schema in step with the shapes and the subclasses in a store, whichever process changes them. */
export class SchemaFollower {
  readonly #untyped: GraphQLSchema;
  #basis: Basis = { shapes: NO_SHAPES, subclasses: new Map() };
  #head: Head | undefined;
  #started = 0;
  #applied = 0;

  constructor(private readonly engine: Engine) {
    this.#untyped = createSchema(engine);
  }

  /** As of the last `refresh`. It stays the same object until its basis changes. */
  get known(): TypedSchema {
    const basis = this.#basis;
    basis.built ??= createTypedSchema(this.engine, this.#untyped, basis.shapes, basis.subclasses);
    return basis.built;
  }

  /** The schema for an operation that starts now. */
  async current(options?: Pick<RequestOptions, 'signal'>): Promise<GraphQLSchema> {
    await this.catchUp(options);
    return this.known.schema;
  }

  /**
   * As `refresh`, but keeps the last schema if the store cannot be read or its shapes are ill-formed. An operation then
   * reports the outage itself, and the untyped API is still there to mend the shapes with.
   */
  async catchUp(options?: Pick<RequestOptions, 'signal'>): Promise<void> {
    await this.refresh(options).catch((error: unknown) => {
      if (!(error instanceof KgsqlError)) throw error;
    });
  }

  /** Catches up with every commit so far. If there has been none, it reads only the end of the log. */
  async refresh(options?: Pick<RequestOptions, 'signal'>): Promise<void> {
    const turn = ++this.#started;
    const reader = await this.engine.read({ signal: options?.signal, limits: LIMITS });
    try {
      const head = await headOf(reader);
      if (head.commit === this.#head?.commit && head.changes === this.#head.changes) return;
      const shapes = await storedShapes(reader);
      const subclasses = await subclassesIn(shapes, reader);
      // A later call may have seen a later state, and finished first.
      if (turn < this.#applied) return;
      [this.#applied, this.#head] = [turn, head];
      const isSame = shapes === this.#basis.shapes && isDeepStrictEqual(subclasses, this.#basis.subclasses);
      if (!isSame) this.#basis = { shapes, subclasses };
    } finally {
      await reader.close();
    }
  }
}

async function headOf({ snapshot: { log } }: Reader): Promise<Head> {
  const { latest } = await log.bounds();
  const [commit] = latest > 0 ? await log.commits([latest]) : [];
  return { commit: latest, changes: commit ? sizeOf(commit) : 0 };
}

/** The subclasses, at any depth, of the classes that the shapes name. */
async function subclassesIn({ all }: Shapes, reader: Reader): Promise<Subclasses> {
  const linked = all.flatMap(({ constraints }) =>
    constraints.flatMap((each) => (each.kind === 'class' ? [each.class] : [])),
  );
  const subclasses = new Map<Term, Term[]>();
  for (let frontier = [...all.flatMap(classTargetsOf), ...linked]; frontier.length > 0; ) {
    const found = await linkedTerms(reader, frontier, [RDFS.subClassOf], 'object');
    for (const each of frontier) subclasses.set(each, found.get(each)?.sort() ?? []);
    frontier = [...found.values()].flat().filter((each) => !subclasses.has(each));
  }
  return subclasses;
}
