import { test } from 'vitest';
import { expectGraphqlExamplesToWork } from '../graphql/manual.js';

test('the examples of docs/history.md run in order on the example graph, and give the answers shown', () =>
  expectGraphqlExamplesToWork('history.md', 5));
