import { badInput } from '../../../core/runtime/errors.js';
import type { PropertyValue } from '../../property-graph.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import type { GraphImporter } from './graph-importer.js';
import { isObject, type JsonObject, type RecordHandler, scalarText } from './json-records.js';

const MEMBERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['node', ['type', 'id', 'labels', 'properties']],
  ['relationship', ['type', 'id', 'label', 'start', 'end', 'properties']],
]);

/** Whether this is a node or a relationship as `apoc.export.json` writes them, with no member that would be lost. */
export function isApocRecord(value: PropertyValue): value is JsonObject {
  if (!isObject(value)) return false;
  const members = MEMBERS.get(scalarText(value.get('type')) ?? '');
  return (
    members !== undefined &&
    (value.has('id') || value.has('start')) &&
    [...value.keys()].every((key) => members.includes(key))
  );
}

export function apocHandler(graph: GraphImporter, sink: DocumentSink): RecordHandler {
  const add = (record: PropertyValue, line: number): void => {
    if (!isApocRecord(record)) throw badInput("This is neither a node nor a relationship of APOC's export.");
    const properties = record.get('properties') ?? new Map();
    const labels = record.get('labels') ?? [];
    if (!isObject(properties) || !Array.isArray(labels))
      throw badInput('"properties" is an object, and "labels" an array.');
    if (scalarText(record.get('type')) === 'node') {
      const id = nodeId(record, 'id');
      graph.addNode({ id, labels: labels.flatMap((label) => scalarText(label) || []), properties }, line);
    } else {
      const [source, target] = [nodeId(record, 'start'), nodeId(record, 'end')];
      const [id, label] = [scalarText(record.get('id')), scalarText(record.get('label'))];
      graph.addEdge({ id, source, target, label, properties }, line);
    }
  };
  return { record: (record, _section, line) => sink.attempt(line, () => add(record, line)) };
}

/** The node with the id 7 is `:node7`, as it is in APOC's CSV. */
function nodeId(record: JsonObject, member: string): string {
  const value = record.get(member);
  const id = scalarText(isObject(value) ? value.get('id') : value);
  if (id) return `node${id}`;
  throw badInput(`This has no node id as its "${member}".`);
}
