import type { Random } from '../data/random.js';
import { readSynsets, wordnet } from '../data/wordnet.js';
import { instancesOf, type Query, type Workload } from './query.js';

/** The lexicographers' files of acts, animals, artifacts, attributes, cognition, communication, people and plants. */
const LARGE_FILES = [4, 5, 6, 7, 9, 10, 18, 20];
/** The first synset of each of these words has thousands below it, and the last few have many named instances. */
const WIDE_WORDS = ['animal', 'artifact', 'act', 'communication', 'person', 'location', 'organism', 'causal agent'];

export function wordnetWorkload(): Workload {
  const nouns = readSynsets().filter((synset) => synset.partOfSpeech === 'noun');
  const wide = WIDE_WORDS.map((word) => nouns.find((synset) => synset.words[0] === word)?.name ?? word);
  const aWord = (random: Random): string => JSON.stringify(random.pick(nouns).words[0]);
  const inFile = (name: string, sparql: (file: number) => string): Query => ({
    name,
    ask: (random) => ({ sparql: sparql(random.pick(LARGE_FILES)) }),
  });
  const queries: Query[] = [
    {
      name: 'look-up',
      isLookUp: true,
      ask: (random) => ({ sparql: `SELECT ?s ?gloss { ?s rdfs:label ${aWord(random)} ; rdfs:comment ?gloss }` }),
    },
    inFile(
      'chain',
      (file) => `SELECT ?s ?word { ?s :lexicalFile ${file} ; :derivation ?v . ?v :partOfSpeech :verb ;
        rdfs:subClassOf ?wider . ?wider rdfs:label ?word }`,
    ),
    inFile(
      'GROUP BY',
      (file) =>
        `SELECT ?file (COUNT(*) AS ?n) { ?s :lexicalFile ?file ; rdfs:label ?word FILTER(?file != ${file}) } GROUP BY ?file`,
    ),
    inFile('OPTIONAL', (file) => `SELECT ?s ?part { ?s :lexicalFile ${file} OPTIONAL { ?s :hasPart ?part } }`),
    inFile(
      'negation',
      (file) => `SELECT ?s { ?s :lexicalFile ${file} FILTER NOT EXISTS { ?below rdfs:subClassOf ?s } }`,
    ),
    inFile(
      'top-k',
      (file) => `SELECT ?s (COUNT(*) AS ?n) { ?below :lexicalFile ${file} ; rdfs:subClassOf ?s }
        GROUP BY ?s ORDER BY DESC(?n) STR(?s) LIMIT 10`,
    ),
    inFile(
      'large result',
      (file) => `SELECT ?s ?word ?gloss { ?s :lexicalFile ${file} ; rdfs:label ?word ; rdfs:comment ?gloss }`,
    ),
    {
      name: 'closure',
      ask: (random) => ({ sparql: `SELECT DISTINCT ?s { ?s rdfs:subClassOf+ ${random.pick(wide)} }` }),
    },
    { name: 'RDFS instances', ask: (random) => instancesOf(random.pick(wide.slice(-4))) },
  ];
  return { graph: wordnet, queries };
}
