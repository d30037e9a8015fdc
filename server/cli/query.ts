import { Command, Option } from 'commander';
import { RDF_FORMATS } from '../../formats/rdf-formats.js';
import { parametersFromJson } from '../../formats/results/json-terms.js';
import type { Entailment } from '../../kgsql/api.js';
import type { Dialect } from '../../kgsql/dialect.js';
import type { Authorship } from '../../storage/log/commit-log.js';
import { addEngineOptions, type EngineFlags, withConfiguredEngine } from './engine-options.js';
import { addAuthorshipOptions, asOfOption, switchSetting } from './options.js';
import { warn } from './output.js';
import { collectParameter, commandText, startsAsQuery } from './query-input.js';
import { printAnswer, printCounts, printPlan, RESULT_FORMAT_NAMES } from './query-output.js';

interface QueryFlags extends EngineFlags, Authorship {
  readonly asOf?: string;
  readonly file?: string;
  readonly format: string;
  readonly dialect: Dialect;
  readonly entailment: Entailment;
  readonly param?: Record<string, unknown>;
  readonly explain?: boolean;
}

export function queryCommand(): Command {
  const command = new Command('query')
    .description('run one query or update')
    .argument('[text]', 'the command; without it and --file, standard input is read')
    .option('-f, --file <file>', 'read the command from a file')
    .addOption(
      choice('--format <name>', 'the output', [...RESULT_FORMAT_NAMES, ...RDF_FORMATS.map(({ name }) => name)]),
    )
    .addOption(choice('--dialect <name>', 'the language', ['kgsql', 'sparql']))
    .addOption(choice('--entailment <name>', 'what to infer', ['none', 'rdfs']))
    .option('--param <name=value>', 'bind a variable to 42, true, <iri> or text; repeatable', collectParameter)
    .option('--explain', 'also show the plan, with estimated and actual rows and times')
    .addOption(asOfOption())
    .addOption(switchSetting('--read-only', 'refuse an update'));
  addAuthorshipOptions(command);
  return addEngineOptions(command, [
    'timeout',
    'maxRows',
    'maxMemory',
    'maxNesting',
    'maxPatterns',
    'maxCommandSize',
    'maxDecompressedSize',
  ]).action(run);
}

/** The first choice is the default. */
function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

async function run(argument: string | undefined, flags: QueryFlags): Promise<void> {
  const { format, dialect, entailment, explain, asOf, author, message } = flags;
  const options = { dialect, entailment, explain, asOf, author, message, parameters: parametersFromJson(flags.param) };
  const text = await commandText(argument, flags.file);
  const readOnly = flags.readOnly || (await startsAsQuery(text));

  await withConfiguredEngine({ ...flags, readOnly }, async (engine) => {
    if ((await engine.outline(text, options)).isUpdate) {
      const result = await engine.execute(text, options);
      for (const warning of result.warnings) warn(warning);
      await printCounts(result, format);
      return printPlan(result.plan, format);
    }
    const reader = await engine.read({ asOf, seesPast: true, usesSql: !flags.readOnly });
    try {
      const answer = await reader.stream(text, options);
      await printAnswer(answer, reader, format);
      await printPlan(answer.plan(), format);
    } finally {
      await reader.close();
    }
  });
}
