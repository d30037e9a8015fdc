import type { Exceptions } from '../../support/w3c/exceptions.js';

export const EXCEPTIONS: Exceptions = {
  'sparql/sparql11/cast#cast-decimal':
    'it expects the stored literal 0E1 to come back as 0.0, and a literal comes back as it was written',
};
