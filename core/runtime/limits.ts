import { KgsqlError } from './errors.js';
import { HEAP_MEMORY, MACHINE_MEMORY, WORKER_COUNT } from './memory.js';

const MEBIBYTE = 2 ** 20;

/** 512 MB, or less where the heap or the machine is small. */
const REQUEST_MEMORY = Math.floor(Math.min(512 * MEBIBYTE, HEAP_MEMORY / 4, MACHINE_MEMORY / 8));
/** Bounded by memory, since each request also holds batches and garbage that its budget does not count. It is for all workers together. */
const MAX_REQUESTS = Math.min(256, Math.ceil((MACHINE_MEMORY * WORKER_COUNT) / (8 * MEBIBYTE)));

interface LimitDefinition {
  readonly flag: string;
  readonly default: number;
  readonly unit: string;
  readonly subject: string;
}

/** Every limit, stated once. The command line derives its flags from this table, and errors their wording. */
export const LIMITS = {
  timeout: { flag: '--timeout', default: 30_000, unit: 'ms', subject: 'the time of one request' },
  maxRows: { flag: '--max-rows', default: 1_000_000, unit: 'rows', subject: 'a result that is not streamed' },
  maxMemory: { flag: '--max-memory', default: REQUEST_MEMORY, unit: 'bytes', subject: 'the memory of one request' },
  maxNesting: { flag: '--max-nesting', default: 128, unit: 'levels', subject: 'nesting in a command or document' },
  maxCommandSize: {
    flag: '--max-command-size',
    default: 8 * MEBIBYTE,
    unit: 'characters',
    subject: 'the text of a command',
  },
  maxPatterns: {
    flag: '--max-patterns',
    default: 1024,
    unit: 'patterns and expressions',
    subject: 'the size of a query',
  },
  maxBodySize: {
    flag: '--max-body-size',
    default: Math.min(64 * MEBIBYTE, REQUEST_MEMORY >> 1),
    unit: 'bytes',
    subject: 'a request body',
  },
  maxDecompressedSize: {
    flag: '--max-decompressed-size',
    default: Math.min(256 * MEBIBYTE, REQUEST_MEMORY >> 1),
    unit: 'bytes',
    subject: 'a compressed body, once unpacked',
  },
  maxDepth: { flag: '--max-depth', default: 32, unit: 'levels', subject: 'the depth of a GraphQL operation' },
  maxCost: { flag: '--max-cost', default: 1_000_000, unit: 'fields', subject: 'the cost of a GraphQL operation' },
  maxPageSize: { flag: '--max-page-size', default: 10_000, unit: 'items', subject: 'a page' },
  maxRequests: { flag: '--max-requests', default: MAX_REQUESTS, unit: 'requests', subject: 'requests in progress' },
  maxSubscriptions: { flag: '--max-subscriptions', default: 1_000, unit: 'streams', subject: 'open subscriptions' },
  maxBacklog: { flag: '--max-backlog', default: 10_000, unit: 'commits', subject: "a subscriber's backlog" },
} as const satisfies Record<string, LimitDefinition>;

export type LimitName = keyof typeof LIMITS;

/** `Infinity` lifts a limit. */
export type Limits = Readonly<Record<LimitName, number>>;

export const DEFAULT_LIMITS: Limits = Object.fromEntries(
  Object.entries(LIMITS).map(([name, definition]) => [name, definition.default]),
) as Limits;

export function limitExceeded(name: LimitName, value: number): KgsqlError {
  const { flag, unit, subject } = LIMITS[name];
  const code = name === 'timeout' ? 'TIMEOUT' : 'LIMIT_EXCEEDED';
  const message = `The limit on ${subject} is ${value} ${unit}, and was exceeded. ${flag} changes it.`;
  return new KgsqlError(code, message, { limit: name, flag, value });
}
