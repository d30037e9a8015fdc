export interface EmbeddedLocation {
  /** The folder of an embedded store, made if it is missing. */
  readonly data: string;
}

export interface Neo4jLocation {
  /** A `bolt://` or `neo4j://` address. */
  readonly neo4j: string;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly database?: string | undefined;
}

export type StoreLocation = (EmbeddedLocation | Neo4jLocation) & {
  /** Refuses every write, and leaves an existing store unchanged, so it may be on read-only storage. */
  readonly readOnly?: boolean | undefined;
};
