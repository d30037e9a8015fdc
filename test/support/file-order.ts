import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** The slowest files. One that started late would leave the other workers idle at the end. */
const FIRST = [
  'neo4j/own-server',
  'conformance/w3c',
  'history/random',
  'access/random-reading',
  'service/crash',
  'conformance/oracle',
  'conformance/oxigraph',
  'browser/example-graph',
  'embedded/sharing',
  'neo4j/import-interruption',
  'graphql/counting',
];

/** This one drops indexes, whereupon Neo4j forgets every plan that it has made. */
const LAST = ['neo4j/format'];

function rankOf({ moduleId }: TestSpecification): number {
  const isFile = (name: string): boolean => moduleId.endsWith(`/${name}.test.ts`);
  return Number(LAST.some(isFile)) - Number(FIRST.some(isFile));
}

/** Vitest puts long files first, but on a clean checkout it knows only their sizes. */
export class FileOrder extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    const projects = [...new Set(sorted.map(({ project }) => project))];
    return sorted.sort((a, b) => projects.indexOf(a.project) - projects.indexOf(b.project) || rankOf(a) - rankOf(b));
  }
}
