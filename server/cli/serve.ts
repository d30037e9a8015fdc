import { Command } from 'commander';
import type { Logger } from 'pino';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import type { Rule } from '../../kgsql/access/rules/rule.js';
import type { Engine } from '../../kgsql/api.js';
import { checkJwtOptions, type JwtOptions } from '../access/jwt-options.js';
import { isLoopback } from '../access/loopback.js';
import { DEFAULT_SLOW_QUERY_MS } from '../monitoring/request-log.js';
import type { Listening } from '../workers/protocol.js';
import { SupervisorLink } from '../workers/worker.js';
import { ALL_LIMITS, addEngineOptions, type EngineFlags, withConfiguredEngine } from './engine-options.js';
import { amountParser, listSetting, parsePort, parseWorkers, setting, switchSetting } from './options.js';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];
const SPACES_OR_COMMAS = /[\s,]+/;
/** npm passes on a Ctrl-C that the terminal has already delivered, which must not count as a second one. */
const DUPLICATE_SIGNAL_MS = 500;
const WARM_UP_TIMEOUT_MS = 5000;

interface ServeFlags extends EngineFlags, JwtOptions {
  readonly rules?: string;
  readonly port: number;
  readonly host: string;
  readonly workers: number;
  readonly token?: readonly string[];
  readonly readToken?: readonly string[];
  readonly allowAnonymousWrites?: boolean;
  readonly cors?: readonly string[];
  readonly allowHost?: readonly string[];
  readonly logLevel?: string;
  readonly slowQuery: number;
}

export function serveCommand(): Command {
  const command = new Command('serve')
    .description('run the service: GraphQL, SPARQL and the explorer')
    .addOption(setting('--port <number>', 'the port; 0 picks a free one').argParser(parsePort).default(4000))
    .addOption(setting('--host <address>', 'the address to listen on').default('127.0.0.1'))
    .addOption(setting('--workers <number>', 'processes, to use that many cores').argParser(parseWorkers).default(1))
    .addOption(setting('--log-level <level>', 'info, or warn on a terminal').choices(LOG_LEVELS))
    .addOption(
      setting('--slow-query <ms>', 'log the text of queries that take this long')
        .argParser(amountParser('ms'))
        .default(DEFAULT_SLOW_QUERY_MS),
    )
    .optionsGroup('Access:')
    .addOption(listSetting('--token <token>', 'a token that may read and write'))
    .addOption(listSetting('--read-token <token>', 'a token that may only read'))
    .addOption(setting('--rules <file>', 'what users, and callers with no token, may read and write'))
    .addOption(setting('--jwks <url>', 'the keys that sign the tokens of users'))
    .addOption(setting('--jwt-secret <secret>', 'or the secret that signs them, with HS256'))
    .addOption(setting('--jwt-issuer <name>', 'the issuer that those tokens must have'))
    .addOption(setting('--jwt-audience <name>', 'the audience that they must have'))
    .addOption(setting('--jwt-roles-claim <name>', 'the claim with a user\'s roles, if not "roles"'))
    .addOption(switchSetting('--read-only', 'refuse every write'))
    .addOption(switchSetting('--share-history', 'let callers who may only read see the past too'))
    .addOption(switchSetting('--allow-anonymous-writes', 'listen beyond loopback with no token, open to all'))
    .addOption(listSetting('--cors <origin>', 'an origin whose pages may use the service, or "*"', SPACES_OR_COMMAS))
    .addOption(listSetting('--allow-host <name>', 'a name that the service goes by', SPACES_OR_COMMAS));
  return addEngineOptions(command, ALL_LIMITS).action(async (flags: ServeFlags) => {
    const link = SupervisorLink.open();
    await runServe(flags, link).finally(() => link?.close());
  });
}

/** `link` is there in a worker. */
async function runServe(flags: ServeFlags, link: SupervisorLink | undefined): Promise<void> {
  checkExposure(flags);
  checkJwtOptions(flags, (name) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
  if (flags.workers > 1 && !link) return supervise(flags);
  const rules =
    flags.rules === undefined ? undefined : await (await import('./rules-file.js')).readRulesFile(flags.rules);
  await withConfiguredEngine(flags, (engine) => serve(engine, flags, rules, link));
}

function checkExposure({ host, token, readToken, rules, readOnly, allowAnonymousWrites }: ServeFlags): void {
  if (isLoopback(host) || token || readToken || rules || readOnly || allowAnonymousWrites) return;
  throw badInput(
    `On ${host || 'every address'}, anybody who can reach this machine could change the graph. ` +
      'Add --token, or --read-only, or --rules, or --allow-anonymous-writes if that is what you want.',
  );
}

async function serve(
  engine: Engine,
  flags: ServeFlags,
  rules: readonly Rule[] | undefined,
  link: SupervisorLink | undefined,
): Promise<void> {
  if (rules) await (await import('./rules-file.js')).checkRulesAgainst(engine, rules);
  const { createLogger } = await import('../monitoring/logger.js');
  const { listen } = await import('../service.js');
  const { isTTY = false } = process.stdout;
  const logger = createLogger(flags.logLevel, isTTY);
  if (!flags.readOnly) {
    // A store's first write is slow, as it sets up the writer, so do it before there are clients.
    await engine
      .write(async () => {}, { limits: { timeout: WARM_UP_TIMEOUT_MS } })
      .catch((error: unknown) => logger.warn(`the store is not taking writes yet: ${messageOf(error)}`));
  }
  const access = { tokens: flags.token, readTokens: flags.readToken, allowHosts: flags.allowHost, rules };
  const { url, close } = await listen(engine, { ...flags, ...access, logger, shared: link });
  process.on('unhandledRejection', (error) => logger.error({ err: error }, 'internal error'));
  const listening = { url, store: engine.store.kind };
  if (link) {
    // A terminal and systemd signal every process of the service, and not only the supervisor.
    const stopped = Promise.race([nextStopSignal(), link.stopRequested]);
    link.announce(listening);
    await stopped;
  } else await announceUntilStopped(listening, logger);
  await close();
}

async function supervise({ workers, logLevel }: ServeFlags): Promise<void> {
  const { createLogger, logDestination } = await import('../monitoring/logger.js');
  const { Supervisor } = await import('../workers/supervisor.js');
  const { isTTY = false } = process.stdout;
  const log = logDestination(isTTY);
  const logger = createLogger(logLevel, isTTY, log);
  const supervisor = new Supervisor({ workers, logger, log: isTTY ? undefined : log });
  const listening = await supervisor.start();
  if (listening) await announceUntilStopped(listening, logger);
  if (!(await supervisor.stop()) || !listening) process.exitCode = 1;
}

async function announceUntilStopped({ url, store }: Listening, logger: Logger): Promise<void> {
  const stopSignal = nextStopSignal();
  if (process.stdout.isTTY) process.stdout.write(welcome(url, store));
  else logger.info({ url, store }, 'listening');
  logger.flush();
  logger.info({ signal: await stopSignal }, 'finishing the requests in progress');
}

/** The listeners are then removed, so a second signal ends the process at once. That loses no acknowledged write. */
function nextStopSignal(): Promise<string> {
  return new Promise((resolve) => {
    const stop = (signal: string): void => {
      resolve(signal);
      setTimeout(() => process.off('SIGINT', stop).off('SIGTERM', stop), DUPLICATE_SIGNAL_MS).unref();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}

function welcome(url: string, store: string): string {
  return `
  kgsql is running on ${store === 'neo4j' ? 'Neo4j' : 'the embedded store'}. Ctrl-C stops it.

  Explorer  ${url}/
  GraphiQL  ${url}/graphql
  SPARQL    ${url}/sparql

`;
}
