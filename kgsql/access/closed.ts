import { KgsqlError } from '../../core/runtime/errors.js';
import type { Remote } from '../remote.js';

/** For what no rule can open. */
export function closedToUsers(what: string): KgsqlError {
  return new KgsqlError(
    'FORBIDDEN',
    `${what} is closed to callers under access rules. It needs one of the service's own tokens.`,
  );
}

/** Stands in for the network. */
export const NO_REMOTE: Remote = {
  select() {
    throw closedToUsers('SERVICE');
  },
  readXml() {
    throw closedToUsers('A document at an address');
  },
  load() {
    throw closedToUsers('LOAD');
  },
};
