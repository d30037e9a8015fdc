import { badInput } from '../../core/runtime/errors.js';
import type { EngineOptions } from '../../kgsql/api.js';
import { federate, type Member } from '../../kgsql/views/federation/federate.js';
import type { StoreLocation } from '../../storage/location.js';
import { holdsStore, openStore } from '../../storage/open.js';
import { credentialsOf, withoutCredentials } from './allow-list.js';
import { httpRemote } from './http-remote.js';

export interface FederationOptions {
  /** The addresses that SERVICE and LOAD may reach, with everything below them. */
  readonly allow?: readonly string[] | undefined;
  /** Endpoint URLs, bolt or neo4j URLs, or folders of embedded stores, which must already exist. */
  readonly sources?: readonly string[] | undefined;
}

export type Federation = Pick<EngineOptions, 'remote' | 'federate'> & { close(): Promise<void> };

/** Close the federation after the engine that uses it. */
export async function openFederation({ allow = [], sources = [] }: FederationOptions): Promise<Federation> {
  const remote = httpRemote(allow);
  const members: Member[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(members.map((member) => ('store' in member ? member.store.close() : undefined)));
  };
  try {
    for (const source of new Set(sources)) members.push(await openMember(source, allow));
  } catch (error) {
    await close();
    throw error;
  }
  return {
    remote,
    federate: members.length > 0 ? (local, budget) => federate(local, members, budget) : undefined,
    close,
  };
}

async function openMember(source: string, allow: readonly string[]): Promise<Member> {
  // A source gets its own allow list, so that naming it does not let SERVICE and LOAD reach it.
  if (/^https?:\/\//i.test(source))
    return { endpoint: withoutCredentials(source), remote: httpRemote([source, ...allow]) };
  return { store: await openStore({ ...locationOf(source), readOnly: true }) };
}

function locationOf(source: string): StoreLocation {
  if (/^(bolt|neo4j)(\+s|\+ssc)?:\/\//i.test(source) && URL.canParse(source)) {
    const url = new URL(source);
    return {
      neo4j: `${url.protocol}//${url.host}`,
      ...(url.username && credentialsOf(url)),
      database: url.pathname.slice(1) || undefined,
    };
  }
  if (holdsStore(source)) return { data: source };
  throw badInput(
    `The source ${JSON.stringify(withoutCredentials(source))} is not an http(s) endpoint, a Neo4j address or a folder that holds a store.`,
  );
}
