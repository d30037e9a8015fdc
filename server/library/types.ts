import type { RequestListener, Server } from 'node:http';
import type { GraphQLSchema } from 'graphql';

export type GraphOptions = (
  | {
      /** The folder of an embedded store, made if it is missing. */
      readonly data: string;
    }
  | {
      /** A `bolt://` or `neo4j://` address. */
      readonly neo4j: string;
      readonly username?: string | undefined;
      readonly password?: string | undefined;
      readonly database?: string | undefined;
    }
) & {
  /** Every write fails with `READ_ONLY`. */
  readonly readOnly?: boolean | undefined;
  readonly limits?: Limits | undefined;
  /** The PostgreSQL databases that `sql` may read, by name: `{ erp: 'postgres://user:password@host/database' }`. */
  readonly sql?: Readonly<Record<string, string>> | undefined;
};

/** The limits of the flags with these names. Times are in milliseconds and sizes in bytes. `Infinity` lifts one. */
export interface Limits {
  readonly timeout?: number;
  readonly maxRows?: number;
  readonly maxMemory?: number;
  readonly maxNesting?: number;
  readonly maxPatterns?: number;
  readonly maxCommandSize?: number;
  readonly maxBodySize?: number;
  readonly maxDecompressedSize?: number;
  readonly maxDepth?: number;
  readonly maxCost?: number;
  readonly maxPageSize?: number;
  readonly maxRequests?: number;
  readonly maxSubscriptions?: number;
  readonly maxBacklog?: number;
}

export interface Graph {
  /**
   * Runs one query, or one update as a transaction. A failure is a `KgsqlError`. Where the answer may hold triple
   * terms, write `run<Term | TripleTerm>(…)`.
   */
  run<Found extends Term | TripleTerm = Term>(command: string, options?: RunOptions): Promise<Result<Found>>;

  /** A listener for `node:http`, Express or Connect that serves every route of `kgsql serve`. */
  handler(options?: HandlerOptions): GraphHandler;

  /** The GraphQL API alone, with the types of the shapes as this graph last saw them. */
  readonly schema: GraphQLSchema;

  /**
   * The schema for the shapes that are stored now, whoever changed them. A GraphQL server of your own calls it for each
   * request, as in `createYoga({ schema: graph.currentSchema })`. It gives the same object until the shapes change.
   */
  currentSchema(): Promise<GraphQLSchema>;

  /** Waits for the handlers' requests, closes their WebSockets, and closes the store. */
  close(): Promise<void>;
}

export interface GraphHandler extends RequestListener {
  /**
   * Also serves GraphQL over WebSocket on `server`, under the handler's options. If the handler is mounted below a
   * path, give that too: `handler.attach(server, '/graph')` serves `/graph/graphql`.
   */
  attach(server: Server, mountPath?: string): void;
}

export interface RunOptions {
  /** Values for the command's variables. They are never read as part of its text. */
  readonly params?: Readonly<Record<string, string | number | bigint | boolean | Term | TripleTerm>> | undefined;
  readonly dialect?: 'kgsql' | 'sparql' | undefined;
  readonly entailment?: 'none' | 'rdfs' | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Runs a query on the graph as it was: after the commit with this number, or at this time. */
  readonly asOf?: number | Date | string | undefined;
  /** Who makes an update, and why. Its commit records both. */
  readonly author?: string | undefined;
  readonly message?: string | undefined;
}

export interface HandlerOptions {
  /** Tokens that may read and write. With a token of either kind and no rules, every request for data needs one. */
  readonly tokens?: readonly string[] | undefined;
  /** Tokens that may only read. */
  readonly readTokens?: readonly string[] | undefined;
  /** What users, and callers with no token, may read and write. */
  readonly rules?: readonly Rule[] | undefined;
  /** The address of the keys that sign the JSON Web Tokens of users. It needs `jwtIssuer` and `jwtAudience`. */
  readonly jwks?: string | undefined;
  /** Or the secret that signs them, with HS256. */
  readonly jwtSecret?: string | undefined;
  readonly jwtIssuer?: string | undefined;
  readonly jwtAudience?: string | undefined;
  /** The claim that holds a user's roles, if not `roles`. */
  readonly jwtRolesClaim?: string | undefined;
  readonly readOnly?: boolean | undefined;
  /** Callers who may only read can read the past too, with the statements that have been deleted. */
  readonly shareHistory?: boolean | undefined;
  /** Origins whose pages may use the service, besides its own and localhost's. */
  readonly cors?: readonly string[] | undefined;
  /** Names that the service goes by, besides localhost's. */
  readonly allowHosts?: readonly string[] | undefined;
}

/** An access rule, such as `{ allow: 'read', role: 'user', where: '?entity :owner ?user' }`. */
export type Rule = ({ readonly allow: Actions } | { readonly deny: Actions }) & {
  readonly role: string | readonly string[];
  /** A KGSQL pattern about one statement. Without it, the rule holds for all. */
  readonly where?: string;
  readonly description?: string;
};

type Actions = 'read' | 'write' | readonly ('read' | 'write')[];

export interface Result<Found = Term> {
  readonly variables: readonly string[];
  readonly rows: readonly Readonly<Record<string, Value>>[];
  /** The same rows with nothing lost. An unbound variable is left out. */
  readonly terms: readonly Readonly<Partial<Record<string, Found>>>[];
  /** The answer to ASK. */
  readonly boolean: boolean | null;
  /** What CONSTRUCT built or INSERT wrote. */
  readonly statements: readonly Statement<Found>[];
  readonly inserted: number;
  readonly updated: number;
  readonly deleted: number;
  /** What an update did that may be a mistake, such as storing `"2024-13-45"^^xsd:date`. */
  readonly warnings: readonly string[];
  /** The commit of an update that changed a statement. */
  readonly commit: Commit | null;
}

export interface Commit {
  readonly number: number;
  /** In UTC and ISO 8601. */
  readonly time: string;
  readonly author: string | null;
  readonly message: string | null;
}

/** A number where that loses no digit, a Boolean, null for unbound, or else the term's text. */
export type Value = string | number | boolean | null;

/** An IRI, a blank node or a literal, in the SPARQL JSON results format. */
export interface Term {
  readonly type: 'uri' | 'bnode' | 'literal';
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
  readonly 'its:dir'?: string;
}

/** A triple that is used as a value, `<<( :a :p :b )>>`, in the SPARQL JSON results format. */
export interface TripleTerm {
  readonly type: 'triple';
  readonly value: {
    readonly subject: Term | TripleTerm;
    readonly predicate: Term;
    readonly object: Term | TripleTerm;
  };
}

export interface Statement<Found = Term> {
  readonly id: Term;
  readonly subject: Found;
  readonly predicate: Term;
  readonly object: Found;
  /** `null` is the default graph. */
  readonly graph: Term | null;
}
