import { rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { type GraphFile, PROLOGUE } from '../data/graph.js';
import { type Client, timed } from '../measure/timing.js';
import { freePort, isInstalled, LOOPBACK, Program } from './program.js';
import { askSparql, type Server, type System, using } from './system.js';

const GRAPH = 'urn:bench';
const FIELDS = { 'default-graph-uri': GRAPH };
const RULES = 'urn:bench:rules';

export const virtuoso: System = {
  name: 'virtuoso',
  title: 'Virtuoso',
  reification: 'classic',
  fields: FIELDS,
  whyMissing: async () =>
    (await isInstalled('virtuoso-t', '-?')) ? undefined : 'the package virtuoso-opensource-7-bin is not installed',

  /** The bulk loader, up to the checkpoint that makes its work durable. Creating the empty database is not counted. */
  async load(file, folder) {
    const starting = start(file, folder);
    const peak = starting.then(({ program }) => program.peakMemory());
    const loading = using(starting, async ({ execute }) => {
      const register = `ld_dir(${sqlText(dirname(file.path))}, ${sqlText(basename(file.path))}, '${GRAPH}');`;
      const [milliseconds] = await timed(() => execute(`${register} rdf_loader_run(); checkpoint;`));
      await execute(`rdfs_rule_set('${RULES}', '${GRAPH}'); GRANT SPARQL_UPDATE TO "SPARQL"; checkpoint;`);
      return milliseconds;
    });
    const [milliseconds, peakBytes] = await Promise.all([loading, peak]);
    return { milliseconds, peakBytes };
  },
  start,
};

/** On a connection that is kept open, the end of a middling answer can wait 40 ms for TCP's delayed acknowledgement. */
export const reconnectingVirtuoso: System = { ...virtuoso, title: 'Virtuoso, reconnecting', reconnects: true };

async function start(file: GraphFile, folder: string): Promise<Server & { execute(sql: string): Promise<void> }> {
  const [sqlPort, httpPort] = [await freePort(), await freePort()];
  writeFileSync(join(folder, 'virtuoso.ini'), configuration(dirname(file.path), sqlPort, httpPort));
  rmSync(join(folder, 'virtuoso.lck'), { force: true });
  const program = new Program('virtuoso-t', ['+foreground', '+configfile', 'virtuoso.ini'], folder);
  await program.listening(sqlPort);
  await program.listening(httpPort);
  const url = `http://${LOOPBACK}:${httpPort}`;
  return {
    url,
    program,
    ask: clientOf(url),
    stop: () => program.stop(),
    async execute(sql) {
      // A new database has this account, and its client reports errors in its output only.
      const output = await new Program('isql-vt', [`${LOOPBACK}:${sqlPort}`, 'dba', 'dba', `exec=${sql}`]).finished();
      if (output.includes('*** Error')) throw new Error(output);
    },
  };
}

function clientOf(url: string): Client {
  return ({ entailed, classic, sparql }, signal) => {
    const query = entailed
      ? `DEFINE input:inference "${RULES}" ${PROLOGUE}${entailed}`
      : PROLOGUE + (classic ?? sparql);
    return askSparql(url, { query, ...FIELDS }, signal);
  };
}

/** The buffers are those that the manual advises for 4 GB of free memory. No answer is cut short. */
function configuration(dataFolder: string, sqlPort: number, httpPort: number): string {
  return `[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
xa_persistent_file = virtuoso.pxa
MaxCheckpointRemap = 85000
TempStorage = TempDatabase

[TempDatabase]
DatabaseFile = virtuoso-temp.db
TransactionFile = virtuoso-temp.trx

[Parameters]
ServerPort = ${LOOPBACK}:${sqlPort}
DisableUnixSocket = 1
CaseMode = 2
DirsAllowed = ., ${dataFolder}
NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
MaxQueryMem = 2G
ThreadsPerQuery = ${availableParallelism()}
AsyncQueueMaxThreads = 10
VectorSize = 1000
MaxVectorSize = 1000000
AdjustVectorSize = 0

[HTTPServer]
ServerPort = ${LOOPBACK}:${httpPort}
MaxClientConnections = 10
MaxKeepAlives = 10
KeepAliveTimeout = 60

[SPARQL]
ResultSetMaxRows = 100000000
MaxQueryExecutionTime = 0
`;
}

function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
