import { Command, Option } from 'commander';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import { RDF_FORMATS } from '../../formats/rdf-formats.js';
import { parametersFromJson } from '../../formats/results/json-terms.js';
import type { Caller } from '../../kgsql/access/rules/rule.js';
import { Refusal } from '../../kgsql/access/writing/refusal.js';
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
  readonly rules?: string;
  readonly as?: string;
  readonly role?: readonly string[];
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
    .addOption(switchSetting('--read-only', 'refuse an update'))
    .option('--rules <file>', 'run under these access rules, as a caller with no token unless --as is given')
    .option('--as <user>', 'the user to run as')
    .option('--role <name>', 'a role of that user; repeatable', (role, earlier: string[] = []) => [...earlier, role]);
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
  const caller = await callerOf(flags);
  const options = {
    dialect,
    entailment,
    explain,
    asOf,
    author,
    message,
    caller,
    parameters: parametersFromJson(flags.param),
  };
  const text = await commandText(argument, flags.file);
  const readOnly = flags.readOnly || (await startsAsQuery(text));

  await withConfiguredEngine({ ...flags, readOnly }, async (engine) => {
    if (caller) await (await import('./rules-file.js')).checkRulesAgainst(engine, caller.rules);
    if ((await engine.outline(text, options)).isUpdate) {
      const result = await engine.execute(text, options).catch(explainRefusal);
      for (const warning of result.warnings) warn(warning);
      await printCounts(result, format);
      return printPlan(result.plan, format);
    }
    const reader = await engine.read({ asOf, caller, seesPast: true, usesSql: !flags.readOnly });
    try {
      const answer = await reader.stream(text, options);
      await printAnswer(answer, reader, format);
      await printPlan(answer.plan(), format);
    } finally {
      await reader.close();
    }
  });
}

async function callerOf({ rules, as: user, role: roles }: QueryFlags): Promise<Caller | undefined> {
  if (rules === undefined) {
    if (user !== undefined || roles) throw badInput(`${roles ? '--role' : '--as'} needs --rules.`);
    return undefined;
  }
  if (user === '' || (roles && user === undefined)) throw badInput('Only a user has roles. Name one with --as.');
  const failed = new Set<string>();
  const onFailure: Caller['onFailure'] = ({ name }, reason) => {
    if (!failed.has(name)) warn(`${name} failed, and so denied. ${reason}`);
    failed.add(name);
  };
  return { rules: await (await import('./rules-file.js')).readRulesFile(rules), user, roles, onFailure };
}

/** Whoever runs the command line may see the rules and the whole graph. */
function explainRefusal(error: unknown): never {
  throw error instanceof Refusal ? new KgsqlError(error.code, `${error.message}\n${error.explanation}`) : error;
}
