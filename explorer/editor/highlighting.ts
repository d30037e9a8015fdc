import { type EditorState, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';
import { FUNCTIONS, KEYWORDS, type Token, tokensOf } from './tokens.js';

const KNOWN_WORDS = new Set(['A', ...KEYWORDS, ...FUNCTIONS]);
/** The rest of a huge paste goes uncoloured, so that typing stays quick. */
const MAX_CHARACTERS = 100_000;

export const highlighting = StateField.define<DecorationSet>({
  create: marksOf,
  update: (marks, { docChanged, state }) => (docChanged ? marksOf(state) : marks),
  provide: (field) => EditorView.decorations.from(field),
});

function marksOf(state: EditorState): DecorationSet {
  const tokens = tokensOf(state.sliceDoc(0, MAX_CHARACTERS)).filter(isColoured);
  return Decoration.set(
    tokens.map(({ kind, from, to }) => Decoration.mark({ class: `token-${kind}` }).range(from, to)),
  );
}

function isColoured({ kind, text }: Token): boolean {
  return kind === 'word' ? KNOWN_WORDS.has(text.toUpperCase()) : kind !== 'brace';
}
