import { autocompletion, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete';
import { completions } from '../api/finding.js';
import { FUNCTIONS, KEYWORDS, type Token, tokensOf } from './tokens.js';

const MAX_NAMES = 20;

const WORDS = [...KEYWORDS.map((label) => ({ label, boost: 1 })), ...FUNCTIONS.map((label) => ({ label }))];

export const completion = autocompletion({ override: [keywords, variables, names], icons: false });

function keywords(context: CompletionContext): CompletionResult | null {
  const token = tokenAt(context);
  if (!token) return context.explicit ? { from: context.pos, options: WORDS } : null;
  return isStartOfWord(token) ? { from: token.from, options: WORDS, validFor: /^\w+$/ } : null;
}

function variables(context: CompletionContext): CompletionResult | null {
  const typed = context.matchBefore(/[?$][\p{L}\p{N}_]*/u);
  if (!typed || (tokenAt(context)?.kind ?? 'variable') !== 'variable') return null;
  const others = tokensOf(context.state.sliceDoc()).filter(
    ({ kind, from }) => kind === 'variable' && from !== typed.from,
  );
  return { from: typed.from, options: [...new Set(others.map(({ text }) => text))].map((label) => ({ label })) };
}

/** A bare word finds names by their labels too, so `hex` offers `:bolt`. */
async function names(context: CompletionContext): Promise<CompletionResult | null> {
  const token = tokenAt(context);
  if (!token || !(token.kind === 'name' || isStartOfWord(token))) return null;
  const text = context.state.sliceDoc(token.from, context.pos);
  // Unfiltered options come first, and would push aside the keyword that is being typed.
  if (WORDS.some(({ label }) => label.startsWith(text.toUpperCase()))) return null;
  const controller = new AbortController();
  context.addEventListener('abort', () => controller.abort(), { onDocChange: true });
  const prefix = text.slice(0, text.indexOf(':') + 1);
  const namespace = declaredNamespace(prefix, context.state.sliceDoc());
  const stem = namespace ? `<${namespace}${text.slice(prefix.length)}` : text;
  const items = await completions(stem, MAX_NAMES, controller.signal).catch(() => []);
  const options = items.map(({ id, shortId, label }) => {
    const local = namespace && id.startsWith(namespace) ? id.slice(namespace.length) : '';
    const name = /^[\p{L}\p{N}_][\p{L}\p{N}_-]*$/u.test(local) ? prefix + local : namespace ? `<${id}>` : shortId;
    return { label: name, detail: name.endsWith(label) ? '' : label };
  });
  return { from: token.from, options, filter: false };
}

/** The service knows only the store's prefixes, not those that the command declares. */
function declaredNamespace(prefix: string, command: string): string | undefined {
  const texts = tokensOf(command).map(({ text }) => text);
  const at = texts.findLastIndex((text, index) => text.toUpperCase() === 'PREFIX' && texts[index + 1] === prefix);
  return at < 0 ? undefined : /^<(.+)>$/.exec(texts[at + 2] ?? '')?.[1];
}

/** `a` is a complete keyword, so it starts no completion. */
function isStartOfWord({ kind, text }: Token): boolean {
  return kind === 'word' && text !== 'a';
}

function tokenAt({ state, pos }: CompletionContext): Token | undefined {
  return tokensOf(state.sliceDoc()).find(({ from, to }) => from < pos && pos <= to);
}
