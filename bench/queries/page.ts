import { JOBS } from '../data/social.js';
import { graphqlPost, type Post } from '../measure/http.js';
import { keyOf } from './cypher.js';

/** 20 nodes, 10 statements of each, and their annotations, as a frontend would ask for them. */
const PAGE = `query Page($type: ID!) {
  nodes(type: $type, first: 20) {
    pageInfo { hasNextPage endCursor }
    nodes {
      __typename
      id
      outgoing(first: 10) {
        nodes {
          id
          predicate { iri }
          object { __typename id }
          outgoing(first: 10) { nodes { predicate { iri } object { __typename id } } }
        }
      }
    }
  }
}`;

/** The first page of the people who have one job. */
export function pagePost(url: string, serial: number): Post {
  return graphqlPost(url, PAGE, { type: keyOf(`:Job${serial % JOBS}`) });
}
