import { Command, InvalidArgumentError, Option } from 'commander';
import { cachePath } from './cache.js';

const SECTIONS = [
  'import',
  'formats',
  'size',
  'queries',
  'graphql',
  'typed',
  'paths',
  'writes',
  'runaways',
  'large',
  'shapes',
  'scale',
  'history',
  'access',
  'baseline',
  'neo4j',
  'bsbm-import',
  'sparqloscope',
  'explore',
  'update',
  'bi',
  'workers',
  'neo4j-admin',
  'neo4j-bi',
  'pages',
  'neo4j-pages',
] as const;
const SYSTEMS = ['kgsql', 'oxigraph', 'virtuoso', 'fuseki', 'oxigraph-native', 'fluree'] as const;
const GRAPHS = ['social', 'wordnet'] as const;

export type SectionName = (typeof SECTIONS)[number];
export type SystemName = (typeof SYSTEMS)[number];
export type GraphName = (typeof GRAPHS)[number];

export interface Options {
  readonly only: readonly SectionName[];
  readonly systems: readonly SystemName[];
  readonly graphs: readonly GraphName[];
  readonly size: number;
  readonly query?: RegExp;
  /** In seconds. */
  readonly cap: number;
  readonly mixes?: number;
  readonly cpuTime?: boolean;
  readonly sparqloscope?: string;
  readonly output: string;
  readonly baseline?: string;
}

export function parseOptions(): Options {
  return new Command('npm run bench --')
    .description('Measures kgsql against its targets, side by side with other stores on this machine.')
    .option('--only <sections>', `some of ${SECTIONS.join(',')}`, listParser(SECTIONS), SECTIONS)
    .option('--systems <names>', `some of ${SYSTEMS.join(',')}; kgsql always runs`, listParser(SYSTEMS), SYSTEMS)
    .option('--graphs <names>', `the graphs to query, of ${GRAPHS.join(',')}`, listParser(GRAPHS), GRAPHS)
    .option(
      '--size <statements>',
      'of the social graph and of BSBM, such as 50k; scale also loads ten times this',
      parseSize,
      1e6,
    )
    .option('--query <pattern>', 'only the queries whose names match', (pattern) => new RegExp(pattern, 'i'))
    .option('--cap <seconds>', 'how long to wait for one answer', parseSeconds, 10)
    .option('--mixes <count>', "how many of BSBM's query mixes to measure", parseCount)
    .option('--cpu-time', "times BSBM and Sparqloscope by the servers' CPU time, for a busy Linux machine")
    .addOption(new Option('--sparqloscope <folder>', 'a checkout of ad-freiburg/sparqloscope').env('SPARQLOSCOPE'))
    .option('--baseline <folder>', 'a built checkout of another release, for the section "baseline"')
    .option('--output <folder>', 'where results.md and performance.svg go', cachePath('report'))
    .parse()
    .opts<Options>();
}

function listParser<Name extends string>(names: readonly Name[]): (text: string) => readonly Name[] {
  return (text) => {
    const chosen = text.split(',');
    const unknown = chosen.find((name) => !names.includes(name as Name));
    if (unknown !== undefined) throw new InvalidArgumentError(`"${unknown}" is none of ${names.join(', ')}.`);
    return names.filter((name) => chosen.includes(name));
  };
}

function parseSize(text: string): number {
  const size = Number(text.replace(/k$/i, 'e3').replace(/m$/i, 'e6'));
  if (Number.isInteger(size) && size >= 10_000) return size;
  throw new InvalidArgumentError('Give at least 10k, as in 50k or 1M.');
}

function parseCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a positive whole number.');
}

function parseSeconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a positive number.');
}
