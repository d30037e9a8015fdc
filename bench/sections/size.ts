import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Database } from '../../storage/embedded/database.js';
import { fileOf } from '../data/graph.js';
import { atMost, type Findings, figure } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql } from '../systems/kgsql.js';

type PageCounts = Record<'pageSize' | 'treeBranchPageCount' | 'treeLeafPageCount' | 'overflowPages', number>;

/** The whole file counts, free pages included, less the pages of the search index. */
export async function measureSize(run: Run): Promise<Findings> {
  const { statements } = await fileOf(run.social, kgsql.reification);
  const folder = await run.database(kgsql, run.social);
  const fileBytes = statSync(join(folder, 'data.mdb')).size;

  const database = new Database(folder);
  const { pageSize, treeBranchPageCount, treeLeafPageCount, overflowPages } = database.words.getStats() as PageCounts;
  await database.close();
  const searchBytes = pageSize * (treeBranchPageCount + treeLeafPageCount + overflowPages);

  const row = (part: string, bytes: number): string[] => [part, figure(bytes / 1e6), figure(bytes / statements)];
  return {
    title: `Size of ${run.social.title}`,
    table: [
      ['part', 'MB', 'bytes a statement'],
      row('statements and terms', fileBytes - searchBytes),
      row('search index', searchBytes),
    ],
    targets: [atMost('size of a statement, search index apart', (fileBytes - searchBytes) / statements, 150, ' bytes')],
  };
}
