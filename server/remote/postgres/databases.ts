import pg from 'pg';
import type { Budget } from '../../../core/runtime/budget.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Databases } from '../../../kgsql/databases.js';
import { Session } from './session.js';

const NAME = /^[A-Za-z_][\w-]*$/;
/** With an `@` after the host, the real host is there, and a part of the password would be taken for one. */
const ADDRESS = /^postgres(?:ql)?:\/\/[^/?#]*(?:[/?][^@#]*)?$/i;
const FORM = 'postgres://user:password@host/database, with any of / ? # @ in a name or password percent-encoded';

/**
 * Checks each name and address, and gives the engine's `databases` option. Nothing is connected to until a query asks.
 * No message quotes an address, since it may hold a password.
 */
export function postgresDatabases(
  named: Iterable<readonly [name: string, address: string]>,
): (budget: Budget) => Databases {
  const addresses = new Map<string, string>();
  for (const [name, address] of named) {
    if (!NAME.test(name))
      throw badInput('A database needs a name of letters, digits, _ and -, as in --sql erp=postgres://….');
    if (addresses.has(name)) throw badInput(`Two databases are named "${name}".`);
    if (!isAddress(address)) throw badInput(`The address of the database "${name}" cannot be read. Write ${FORM}.`);
    addresses.set(name, address);
  }
  const names = [...addresses.keys()];

  return (budget) => {
    const sessions = new Map(Array.from(addresses, ([name, address]) => [name, new Session(name, address, budget)]));
    return {
      names,
      select: (name, query, values) => (sessions.get(name) as Session).select(query, values),
      async close(): Promise<void> {
        await Promise.all(Array.from(sessions.values(), (session) => session.close()));
      },
    };
  };
}

function isAddress(address: string): boolean {
  try {
    return ADDRESS.test(address) && new pg.Client({ connectionString: address }) !== undefined;
  } catch {
    return false;
  }
}
