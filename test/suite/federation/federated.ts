import { onTestFinished } from 'vitest';
import type { CommandOptions } from '../../../kgsql/api.js';
import { type FederationOptions, openFederation } from '../../../server/remote/federation.js';
import { Example } from '../../support/examples.js';
import { emptyEngine } from '../../support/stores.js';

export async function federatedEngine(options: FederationOptions) {
  const federation = await openFederation(options);
  onTestFinished(() => federation.close());
  return emptyEngine(federation);
}

/** A local graph on the store under test, with the given federation around it. */
export async function federated(data: string, options: FederationOptions, commandOptions?: CommandOptions) {
  return Example.after(await federatedEngine(options), `INSERT DATA { ${data} }`, commandOptions);
}
