import { badInput, messageOf } from '../../core/runtime/errors.js';
import { FORM, mediaTypeOf, readText } from '../http/body.js';
import { budgetFor, type Exchange } from '../http/exchange.js';
import { Parameters } from '../http/parameters.js';
import { checkJsonSize } from './json-size.js';

/** The request as Yoga gets it: decompressed, with a form turned into JSON, and safe to parse within the limits. */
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
  await checkJsonSize(body, budgetFor(exchange));
  return { method, headers, body };
}

async function operationIn(encoded: string, exchange: Exchange): Promise<Record<string, unknown>> {
  const parameters = new Parameters();
  await parameters.addForm(encoded, exchange);
  const operation: Record<string, unknown> = {};
  for (const name of ['query', 'operationName']) operation[name] = parameters.one(name) || undefined;
  for (const name of ['variables', 'extensions']) {
    const json = parameters.one(name);
    if (!json) continue;
    await checkJsonSize(json, budgetFor(exchange));
    try {
      operation[name] = JSON.parse(json);
      // If the value is deep enough to overflow the stack, let that happen here, where it is reported as bad input.
      JSON.stringify(operation[name]);
    } catch (error) {
      throw badInput(`The parameter "${name}" cannot be read as JSON: ${messageOf(error)}.`);
    }
  }
  return operation;
}
