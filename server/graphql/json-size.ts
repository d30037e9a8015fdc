import type { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import { COST_PER_VALUE, MAX_LISTED_VALUES } from '../../resolvers/request/inputs.js';

/** A parsed value, and the copies that coercing variables makes of it. */
const MEMORY_PER_VALUE = 256;
/** An allowance for the parts of a request other than its variables. */
const VALUES_AROUND_VARIABLES = 1000;
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,:[{}');

/** Counts values before `JSON.parse`, which cannot be interrupted and makes an object of every 3 bytes of `{},{},…`. */
export async function checkJsonSize(json: string, budget: Budget): Promise<void> {
  const { limits } = budget;
  const maxValues = limits.maxCost / COST_PER_VALUE + VALUES_AROUND_VARIABLES;
  if (json.length <= Math.min(maxValues, MAX_LISTED_VALUES, limits.maxMemory / MEMORY_PER_VALUE)) return;
  const membersOfOpenObjects = [0];
  let values = 0;
  const count = (character: number): void => {
    if (character === COMMA || character === OPEN_ARRAY || character === OPEN_OBJECT) {
      budget.reserve(MEMORY_PER_VALUE);
      if (++values > maxValues) throw limitExceeded('maxCost', limits.maxCost);
    }
    if (character === OPEN_OBJECT) membersOfOpenObjects.push(0);
    else if (character === CLOSE_OBJECT && membersOfOpenObjects.length > 1) membersOfOpenObjects.pop();
    else if (character === COLON && ++membersOfOpenObjects[membersOfOpenObjects.length - 1] > MAX_LISTED_VALUES) {
      // Listing the members of a wide object is many times slower than reading an array.
      throw badInput(`A JSON object may have ${MAX_LISTED_VALUES} members at most.`);
    }
  };

  let isInString = false;
  let at = 0;
  await budget.inChunks(json.length, (_, end) => {
    for (; at < end; at++) {
      const code = json.charCodeAt(at);
      if (code === QUOTE) isInString = !isInString;
      else if (code === BACKSLASH) at++;
      else if (!isInString) count(code);
    }
  });
}
