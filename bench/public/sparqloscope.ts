import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { INSTANCES, VOCABULARY } from './bsbm.js';
import type { Task } from './task.js';

const QUERY_FILE = 'dblp.benchmark.tsv';
const DC = 'http://purl.org/dc/elements/1.1/';

/** For each of DBLP's predicates, one of BSBM's that is about as common and has the same kind of value. */
const PREDICATES: Readonly<Record<string, string>> = {
  formerStreamTitle: 'http://xmlns.com/foaf/0.1/homepage',
  hasSignature: `${VOCABULARY}productFeature`,
  createdBy: `${DC}publisher`,
  authoredBy: `${VOCABULARY}vendor`,
  publishedAsPartOf: `${DC}date`,
  publishedInJournalVolume: `${VOCABULARY}country`,
  publishedInStream: `${STANDARD_PREFIXES.rdf}type`,
  signatureOrdinal: `${VOCABULARY}rating1`,
  signatureDblpName: `${DC}title`,
  signaturePublication: `${VOCABULARY}reviewFor`,
  numberOfCreators: `${VOCABULARY}deliveryDays`,
  relatedStream: `${STANDARD_PREFIXES.rdfs}subClassOf`,
  subStream: `${STANDARD_PREFIXES.rdfs}subClassOf`,
  yearOfPublication: `${VOCABULARY}validFrom`,
  bibtexType: `${VOCABULARY}producer`,
};
const FIXED_NODE = { dblp: '<https://dblp.org/streams/conf/damp>', bsbm: `<${INSTANCES}ProductType100>` };
/** It asks for more rows than BSBM has, and so repeats `result-size-large`. */
const LEFT_OUT = 'result-size-xlarge';
const DISPUTED: Readonly<Record<string, string>> = {
  'numeric-greater': 'it sums Booleans, which has no value in standard SPARQL',
};

/** The DBLP queries of a checkout of ad-freiburg/sparqloscope, put to BSBM's data. */
export function sparqloscopeTasks(checkout: string): Task[] {
  const file = [checkout, join(checkout, 'benchmarks')].map((folder) => join(folder, QUERY_FILE)).find(existsSync);
  if (!file) throw new Error(`There is no ${QUERY_FILE} in ${checkout}, or in its folder "benchmarks".`);
  const lines = readFileSync(file, 'utf8').trim().split('\n');
  return lines.map(taskOf).filter(({ name }) => name !== LEFT_OUT);
}

function taskOf(line: string): Task {
  const [description, query] = line.split('\t');
  const [name] = description.split(' ');
  const text = query
    .replace(/\bdblp:(\w+)/g, (whole, local: string) => (PREDICATES[local] ? `<${PREDICATES[local]}>` : whole))
    .replace(FIXED_NODE.dblp, FIXED_NODE.bsbm);
  // A LIMIT may cut anywhere among rows that tie, so only what they are sorted by is the same in every answer.
  const sortKeys = [...text.matchAll(/ORDER BY DESC\(\?(\w+)\)/g)].map(([, variable]) => variable);
  return {
    name,
    form: 'select',
    text,
    ...(/\bLIMIT\b/.test(text) && { comparedColumns: sortKeys }),
    ...(name in DISPUTED && { disputed: DISPUTED[name] }),
  };
}
