import { randomUUID } from 'node:crypto';
import { extname } from 'node:path';
import { text } from 'node:stream/consumers';
import { Parser } from 'n3';
import { expect } from 'vitest';
import { serialize } from '../../../core/terms/serialize.js';
import type { NewStatement } from '../../../core/terms/statement.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import { importFiles } from '../../../formats/import/import-files.js';
import { SPARQL_CSV, SPARQL_TSV } from '../../../formats/results/delimited.js';
import { SPARQL_JSON } from '../../../formats/results/json.js';
import type { ResultFormat } from '../../../formats/results/result-format.js';
import { writeRows } from '../../../formats/results/write-rows.js';
import type { CommandOptions, Engine } from '../../../kgsql/api.js';
import { exported, inputOf } from '../../support/formats/documents.js';
import { expectSameRows } from '../../support/same-rows.js';
import { replaceContents, sharedEngine, storedStatements } from '../../support/shared-engine.js';
import { expectSameAnswer, expectSameResults } from '../../support/w3c/compare.js';
import { type GraphFile, queryDataset, readDataset, updateDataset } from '../../support/w3c/datasets.js';
import { type Exceptions, itPassesEach } from '../../support/w3c/exceptions.js';
import { statementsIn } from '../../support/w3c/graphs.js';
import {
  describeW3c,
  findTests,
  type ManifestNode,
  SPARQL12_FOLDER,
  SPARQL12_SUITE,
  type W3cTest,
} from '../../support/w3c/manifest.js';
import { RESULT_PARSERS, readResults } from '../../support/w3c/results.js';
import { EXCEPTIONS } from './w3c-exceptions.js';

/** These need HTTP, and run with the tests of the routes. */
const PROTOCOL_TEST = /Protocol|ServiceDescription/;

/** Where the suite expects one of these formats, our own output in it is read back and compared. */
const WRITTEN_FORMATS: Record<string, ResultFormat> = { csv: SPARQL_CSV, tsv: SPARQL_TSV, srj: SPARQL_JSON };

describeW3c('The W3C SPARQL suites', () => itPassesAllIn(['sparql/sparql10', 'sparql/sparql11'], EXCEPTIONS));
describeW3c('The W3C suite of SPARQL 1.2', () => itPassesAllIn([SPARQL12_FOLDER], {}), SPARQL12_SUITE);

function itPassesAllIn(folders: string[], exceptions: Exceptions): void {
  const engine = sharedEngine();
  let loaded: string | undefined;

  itPassesEach(folders.flatMap(findTests).filter(isForTheEngine), exceptions, async ({ type, node }) => {
    if (type.includes('Syntax')) await checkSyntax(node.one('mf:action'), type.startsWith('Positive'));
    else if (type === 'UpdateEvaluationTest') await checkUpdate(node);
    else await checkQuery(node);
  });

  async function checkSyntax(file: ManifestNode, isValid: boolean): Promise<void> {
    const command = `BASE <${file.value}>\n${file.readText()}`;
    loaded = undefined;
    // A valid command is run too, as scoping is checked after parsing. It may fail in other ways, as a LOAD does.
    const failure = await engine()
      .execute(command, { dialect: 'sparql' })
      .then(
        () => undefined,
        (error) => error,
      );
    if (!isValid) expect(failure).toMatchObject({ code: 'SYNTAX_ERROR' });
    else if (failure) expect(failure).toMatchObject({ code: expect.stringMatching(/BAD_INPUT|FORBIDDEN/) });
  }

  async function checkQuery(test: ManifestNode): Promise<void> {
    const action = test.one('mf:action');
    const file = action.one('qt:query');
    const query = file.readText();
    const resultFile = test.one('mf:result').value;
    await load(queryDataset(action));
    const entailment = regimesOf(action).length > 0 ? 'rdfs' : 'none';
    const options = { dialect: 'sparql', baseIri: file.value, entailment } as const;
    const expected = await readResults(resultFile);
    const extension = extname(resultFile).slice(1);
    if (extension in WRITTEN_FORMATS) {
      const written = await writeAnswer(engine(), query, options, WRITTEN_FORMATS[extension]);
      // The suite's TSV files abbreviate numbers, and respell them as they do so.
      expectSameResults(await RESULT_PARSERS[extension](written), expected, { query, respelled: extension === 'tsv' });
    } else {
      const laxCardinality = test.optional('mf:resultCardinality')?.localName === 'LaxCardinality';
      expectSameAnswer(await engine().execute(query, options), expected, { query, laxCardinality });
    }
  }

  async function checkUpdate(test: ManifestNode): Promise<void> {
    const action = test.one('mf:action');
    const file = action.one('ut:request');
    await load(updateDataset(action));
    loaded = undefined;
    await engine().execute(file.readText(), { dialect: 'sparql', baseIri: file.value });
    const expected = await readDataset(updateDataset(test.one('mf:result')));
    const cellsOf = ({ subject, predicate, object, graph }: NewStatement) => [subject, predicate, object, graph];
    const stored = await storedStatements(engine());
    // A reifier is stored as an id, or as three statements, so only an export has it as RDF does.
    const actual = expected.some(isReifies)
      ? statementsIn(new Parser().parse(await exported(engine(), 'nquads')))
      : stored;
    expectSameRows(actual.map(cellsOf), expected.map(cellsOf));
  }

  /** Neighbouring tests often share their data, which is then loaded once. */
  async function load(files: GraphFile[]): Promise<void> {
    const key = JSON.stringify(files);
    if (key === loaded) return;
    const statements = await readDataset(files);
    // Data with reifiers goes through the importer, so that the queries meet them as a user's store has them.
    const isImported = statements.some(isReifies);
    await replaceContents(engine(), (writer) => writer.insert(isImported ? [] : statements));
    if (isImported) await importFiles(engine(), [inputOf(`${randomUUID()}.nq`, statements.map(asNQuad).join(''))]);
    loaded = key;
  }
}

function isReifies({ predicate }: NewStatement): boolean {
  return predicate === RDF.reifies;
}

function asNQuad({ subject, predicate, object, graph }: NewStatement): string {
  return `${[subject, predicate, object, ...(graph ? [graph] : [])].map(serialize).join(' ')} .\n`;
}

function isForTheEngine({ type, node }: W3cTest): boolean {
  if (PROTOCOL_TEST.test(type)) return false;
  if (node.all('mf:feature').some((feature) => feature.localName === 'BasicFederatedQuery')) return false;
  const regimes = regimesOf(node.one('mf:action'));
  return regimes.length === 0 || regimes.includes('RDFS');
}

function regimesOf(action: ManifestNode): string[] {
  return action.list('sd:entailmentRegime').map((regime) => regime.localName);
}

async function writeAnswer(
  engine: Engine,
  query: string,
  options: CommandOptions,
  format: ResultFormat,
): Promise<string> {
  const reader = await engine.read();
  try {
    const answer = await reader.stream(query, options);
    if (answer.kind === 'statements') throw new Error('A graph has no result format.');
    return answer.kind === 'boolean'
      ? format.boolean(answer.value)
      : await text(writeRows(answer, format, reader.budget));
  } finally {
    await reader.close();
  }
}
