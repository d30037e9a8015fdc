import { Budget } from '../../storage/budget.js';
import { badInput, messageOf } from '../../storage/errors.js';
import { limitExceeded } from '../../storage/limits.js';
import { FORM, mediaTypeOf, readText } from '../http/body.js';
import type { Exchange } from '../http/exchange.js';
import { Parameters } from '../http/parameters.js';

/** A parsed value, and the copies that coercing variables makes of it. */
const MEMORY_A_VALUE = 256;
/** No more than a variable's values are charged once they are parsed. */
const COST_A_VALUE = 10;
const VALUES_AROUND_VARIABLES = 1000;
const CHARACTERS_A_SLICE = 65_536;
const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, OPEN_OBJECT] = [...'"\\,[{'].map((sign) => sign.charCodeAt(0));

/** The request as Yoga is to see it: unpacked, with a form turned into JSON, and safe to parse within the limits. */
export async function checkedRequest(exchange: Exchange): Promise<RequestInit> {
  const { method, headers: received } = exchange.request;
  const { 'content-encoding': _unpacked, 'content-length': _counted, ...rest } = received;
  const headers = rest as Record<string, string>;
  if (method !== 'POST') {
    await operationIn(exchange.search, exchange);
    return { method, headers };
  }
  const body = await readText(exchange);
  if (mediaTypeOf(received['content-type']).startsWith(FORM)) {
    const json = JSON.stringify(await operationIn(body, exchange));
    return { method, headers: { ...headers, 'content-type': 'application/json' }, body: json };
  }
  await checkJsonSize(body, exchange);
  return { method, headers, body };
}

async function operationIn(encoded: string, exchange: Exchange): Promise<Record<string, unknown>> {
  const parameters = new Parameters(encoded);
  const operation: Record<string, unknown> = {};
  for (const name of ['query', 'operationName']) operation[name] = parameters.one(name) || undefined;
  for (const name of ['variables', 'extensions']) {
    const json = parameters.one(name);
    if (!json) continue;
    await checkJsonSize(json, exchange);
    try {
      operation[name] = JSON.parse(json);
      // Too deep a value overflows the stack here, where that is the client's fault.
      JSON.stringify(operation[name]);
    } catch (error) {
      throw badInput(`The parameter "${name}" cannot be read as JSON: ${messageOf(error)}.`);
    }
  }
  return operation;
}

/** `JSON.parse` cannot be stopped, and makes an object of every three bytes of `{},{},…`, so values are counted first. */
async function checkJsonSize(json: string, { limits, options }: Exchange): Promise<void> {
  const mostValues = limits.maxCost / COST_A_VALUE + VALUES_AROUND_VARIABLES;
  if (json.length <= mostValues && json.length * MEMORY_A_VALUE <= limits.maxMemory) return;
  let values = 0;
  const budget = new Budget(limits, options.signal);
  let isInString = false;
  let at = 0;
  while (at < json.length) {
    for (const end = Math.min(at + CHARACTERS_A_SLICE, json.length); at < end; at++) {
      const code = json.charCodeAt(at);
      if (code === QUOTE) isInString = !isInString;
      else if (code === BACKSLASH) at++;
      else if (!isInString && (code === COMMA || code === OPEN_ARRAY || code === OPEN_OBJECT)) {
        budget.reserve(MEMORY_A_VALUE);
        if (++values > mostValues) throw limitExceeded('maxCost', limits.maxCost);
      }
    }
    if (budget.shouldPause()) await budget.pause();
  }
}
