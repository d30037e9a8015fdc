import type { NewStatement } from '../../../core/terms/statement.js';
import { iri, type Term } from '../../../core/terms/term.js';
import { readStatements } from './graphs.js';
import type { ManifestNode } from './manifest.js';

export interface GraphFile {
  readonly file: string;
  readonly graph: Term | null;
}

/** A query test's graphs are those that its manifest lists, and the files that its FROM clauses name. */
export function queryDataset(action: ManifestNode): GraphFile[] {
  const query = action.one('qt:query');
  const clauses = query.readText().matchAll(/^[^#\n]*?\bFROM\s+(?:NAMED\s+)?<([^>:]*)>/gim);
  const named = new Set([
    ...action.all('qt:graphData').map((node) => node.value),
    ...[...clauses].map((clause) => new URL(clause[1], query.value).href),
  ]);
  return [
    ...action.all('qt:data').map((node) => ({ file: node.value, graph: null })),
    ...[...named].map((file) => ({ file, graph: iri(file) })),
  ];
}

/** The graphs before or after an update test. */
export function updateDataset(state: ManifestNode): GraphFile[] {
  return [
    ...state.all('ut:data').map((node) => ({ file: node.value, graph: null })),
    ...state.all('ut:graphData').map((node) => ({
      file: (node.optional('ut:graph') ?? node).value,
      graph: iri((node.optional('rdfs:label') ?? node).value),
    })),
  ];
}

export async function readDataset(files: readonly GraphFile[]): Promise<NewStatement[]> {
  return (await Promise.all(files.map(({ file, graph }) => readStatements(file, graph)))).flat();
}
