import { isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { RequestOptions } from '../../kgsql/api.js';
import { requestOptionsOf } from '../request/operation.js';

/** The key under which an operation's request options carry the list that collects its warnings. */
const WARNINGS = Symbol('warnings');

type Collecting = RequestOptions & { readonly [WARNINGS]?: string[] };

/** Puts the warnings of an operation's writes in the `extensions` of its response. */
export const WARNINGS_PLUGIN: Plugin<{ kgsql?: Collecting }> = {
  onExecute({ args, extendContext }) {
    const messages: string[] = [];
    extendContext({ kgsql: { ...requestOptionsOf(args.contextValue), [WARNINGS]: messages } });
    return {
      onExecuteDone({ result, setResult }): void {
        if (messages.length === 0 || isAsyncIterable(result)) return;
        const warnings = messages.map((message) => ({ message }));
        setResult({ ...result, extensions: { ...result.extensions, warnings } });
      },
    };
  },
};

/** Does nothing in a server without the plugin. */
export function reportWarnings(options: Collecting, messages: readonly string[]): void {
  options[WARNINGS]?.push(...messages);
}
