import { test } from 'vitest';
import { expectGraphqlExamplesToWork } from './manual.js';

test('the examples of docs/graphql.md run in order on the example graph, and give the answers shown', () =>
  expectGraphqlExamplesToWork('graphql.md', 15));
