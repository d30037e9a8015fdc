import { badInput } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import { COST_PER_VALUE, MAX_LISTED_VALUES } from '../../resolvers/request/inputs.js';
import { budgetFor, type Exchange } from '../http/exchange.js';

/** A parsed value, and the copies that coercing variables makes of it. */
const MEMORY_A_VALUE = 256;
const VALUES_AROUND_VARIABLES = 1000;
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,:[{}');

/** `JSON.parse` cannot be stopped, and makes an object of every three bytes of `{},{},…`, so values are counted first. */
export async function checkJsonSize(json: string, exchange: Exchange): Promise<void> {
  const { limits } = exchange;
  const mostValues = limits.maxCost / COST_PER_VALUE + VALUES_AROUND_VARIABLES;
  if (json.length <= Math.min(mostValues, MAX_LISTED_VALUES, limits.maxMemory / MEMORY_A_VALUE)) return;
  const budget = budgetFor(exchange);
  const membersOfOpenObjects = [0];
  let values = 0;
  const note = (sign: number): void => {
    if (sign === COMMA || sign === OPEN_ARRAY || sign === OPEN_OBJECT) {
      budget.reserve(MEMORY_A_VALUE);
      if (++values > mostValues) throw limitExceeded('maxCost', limits.maxCost);
    }
    if (sign === OPEN_OBJECT) membersOfOpenObjects.push(0);
    else if (sign === CLOSE_OBJECT && membersOfOpenObjects.length > 1) membersOfOpenObjects.pop();
    else if (sign === COLON && ++membersOfOpenObjects[membersOfOpenObjects.length - 1] > MAX_LISTED_VALUES) {
      // Listing the members of a wide object is many times slower than reading an array.
      throw badInput(`A JSON object may have ${MAX_LISTED_VALUES} members at most.`);
    }
  };

  let isInString = false;
  let at = 0;
  await budget.inRuns(json.length, (_, end) => {
    for (; at < end; at++) {
      const code = json.charCodeAt(at);
      if (code === QUOTE) isInString = !isInString;
      else if (code === BACKSLASH) at++;
      else if (!isInString) note(code);
    }
  });
}
