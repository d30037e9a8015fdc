import type { Reader, Writer } from '../../kgsql/api.js';

/** What `--replace` replaces as a whole: mostly one file, as imported into one graph. */
export interface ImportSource {
  /** What identifies it in the store's settings. */
  readonly key: string;
  /** What messages call it. */
  readonly name: string;
  /** A hash of its content and of the flags that it was read with. Without one, it has been deleted from its folder. */
  readonly digest: string | undefined;
  /** The key that the folder would have, if the file was imported as part of one. */
  readonly folder?: string | undefined;
}

/** What the store remembers of the imports of a source, as JSON in the `sources` section of its settings. */
export interface SourceRecord {
  readonly digest: string;
  readonly folder?: string | undefined;
  /** Whether its blank nodes have other labels than the digest gives, as `--replace` kept earlier ones. */
  readonly isRelabelled?: boolean | undefined;
  /** The ids of the statements that it says and that an import added, as segments of an id list. */
  readonly ids: readonly string[];
}

export type SourceRecords = ReadonlyMap<string, SourceRecord>;

export async function readSourceRecords({ snapshot }: Reader): Promise<SourceRecords> {
  return new Map([...(await snapshot.settings('sources'))].map(([key, json]) => [key, JSON.parse(json)]));
}

export function writeSourceRecord(writer: Writer, key: string, record: SourceRecord | undefined): Promise<void> {
  return writer.set('sources', key, record && JSON.stringify(record));
}

/** The recorded files of these sources' folders that are no longer among them. */
export function deletedSources(sources: readonly ImportSource[], records: SourceRecords): ImportSource[] {
  const keys = new Set(sources.map(({ key }) => key));
  const folders = new Set(sources.flatMap(({ folder }) => folder ?? []));
  return [...records]
    .filter(([key, { folder }]) => folder !== undefined && folders.has(folder) && !keys.has(key))
    .map(([key]) => ({ key, name: JSON.parse(key)[0], digest: undefined }));
}
