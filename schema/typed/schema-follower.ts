import { isDeepStrictEqual } from 'node:util';
import type { GraphQLSchema } from 'graphql';
import { append } from '../../core/runtime/collections.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import type { Term } from '../../core/terms/term.js';
import { RDFS } from '../../core/terms/vocabulary.js';
import type { Engine, Reader, RequestOptions } from '../../kgsql/api.js';
import { compareText } from '../../kgsql/functions/order.js';
import { NO_SHAPES, type Shapes } from '../../kgsql/shapes/model.js';
import { storedShapes } from '../../kgsql/shapes/stored-shapes.js';
import { SHAPES_GRAPH } from '../../kgsql/shapes/vocabulary.js';
import { statementsWith } from '../../resolvers/nodes/lookups.js';
import { classTargetsOf } from '../../resolvers/typed/model/declarations.js';
import type { Subclasses } from '../../resolvers/typed/model/targets.js';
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

/** Keeps the schema in step with the shapes and the subclasses in a store, whichever process changes them. */
export class SchemaFollower {
  readonly #untyped: GraphQLSchema;
  #basis: Basis = { shapes: NO_SHAPES, subclasses: new Map() };
  #stamps: ReadonlyMap<string, string> | undefined;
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

  /** Catches up with every commit so far. Unless one changed the shapes or a subclass, that is one small read. */
  async refresh(options?: Pick<RequestOptions, 'signal'>): Promise<void> {
    const turn = ++this.#started;
    const reader = await this.engine.read({ signal: options?.signal, limits: LIMITS });
    try {
      // A commit that changes the shapes or a subclass also changes these settings.
      const stamps = new Map(await reader.snapshot.settings('shapes'));
      if (isDeepStrictEqual(stamps, this.#stamps)) return;
      const shapes = await storedShapes(reader);
      const subclasses = await subclassesIn(shapes, reader);
      // A later call may have seen a later state, and finished first.
      if (turn < this.#applied) return;
      [this.#applied, this.#stamps] = [turn, stamps];
      const isSame = shapes === this.#basis.shapes && isDeepStrictEqual(subclasses, this.#basis.subclasses);
      if (!isSame) this.#basis = { shapes, subclasses };
    } finally {
      await reader.close();
    }
  }
}

/** The subclasses, at any depth, of the classes that the shapes name. */
async function subclassesIn({ all }: Shapes, reader: Reader): Promise<Subclasses> {
  const linked = all.flatMap(({ constraints }) =>
    constraints.flatMap((each) => (each.kind === 'class' ? [each.class] : [])),
  );
  const subclasses = new Map<Term, Term[]>();
  for (let frontier = [...all.flatMap(classTargetsOf), ...linked]; frontier.length > 0; ) {
    const stated = await statementsWith(reader, 'object', frontier, RDFS.subClassOf);
    // Validation reads subclasses from the data alone, and a field must promise nothing that is not enforced.
    const found = stated
      .filter(({ graph }) => graph !== SHAPES_GRAPH)
      .sort((left, right) => compareText(left.subject, right.subject));
    for (const each of frontier) subclasses.set(each, []);
    for (const { subject, object } of found) append(subclasses, object, subject);
    frontier = found.map(({ subject }) => subject).filter((each) => !subclasses.has(each));
  }
  return subclasses;
}
