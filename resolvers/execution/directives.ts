import {
  DirectiveLocation,
  GraphQLDirective,
  GraphQLInt,
  type GraphQLResolveInfo,
  GraphQLString,
  getDirectiveValues,
} from 'graphql';
import { type AsOf, parseTime } from '../../kgsql/history/as-of.js';
import type { Authorship } from '../../storage/log/commit-log.js';
import type { Optional } from '../request/batch.js';
import { badArgument, inArgument } from '../request/inputs.js';

const AS_OF = new GraphQLDirective({
  name: 'asOf',
  description: 'Runs the whole query on the graph as it was. With neither argument, that is the present.',
  locations: [DirectiveLocation.QUERY],
  args: {
    commit: { type: GraphQLInt, description: 'Just after this commit.' },
    time: { type: GraphQLString, description: 'At this time, such as `2024-03-05T14:30:00Z`. With no zone it is UTC.' },
  },
});

const COMMIT = new GraphQLDirective({
  name: 'commit',
  description:
    'Makes all the fields of a mutation one commit, or none. Their results show the graph after all of them.',
  locations: [DirectiveLocation.MUTATION],
  args: { message: { type: GraphQLString, description: 'Why the change was made.' } },
});

/** The directives that apply to a whole operation. */
export const OPERATION_DIRECTIVES = [AS_OF, COMMIT];

export function asOfDirective({ operation, variableValues }: GraphQLResolveInfo): AsOf | undefined {
  const { commit, time }: Optional<{ commit: number; time: string }> =
    getDirectiveValues(AS_OF, operation, variableValues) ?? {};
  if (commit != null && time != null) throw badArgument('time', '@asOf takes a commit or a time, not both.');
  return time == null ? (commit ?? undefined) : inArgument('time', () => parseTime(time));
}

export function commitDirective({ operation, variableValues }: GraphQLResolveInfo): Authorship | undefined {
  const values: Optional<{ message: string }> | undefined = getDirectiveValues(COMMIT, operation, variableValues);
  return values && { message: values.message ?? undefined };
}
