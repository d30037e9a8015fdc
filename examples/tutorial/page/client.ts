import { ApolloClient, ApolloLink, HttpLink, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { createClient } from 'graphql-ws';

/** `serve.ts` fills this in. */
declare const SETTINGS: { url: string; tokens: Record<string, string> };

export const user = new URLSearchParams(location.search).get('user') ?? 'ann';

const headers = { authorization: `Bearer ${SETTINGS.tokens[user]}` };
const http = new HttpLink({ uri: SETTINGS.url, headers });
const socket = new GraphQLWsLink(createClient({ url: SETTINGS.url.replace('http', 'ws'), connectionParams: headers }));

export const client = new ApolloClient({
  link: ApolloLink.split(({ operationType }) => operationType === 'subscription', socket, http),
  cache: new InMemoryCache(),
});
