import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { completion } from './completion.js';
import { highlighting } from './highlighting.js';
import { theme } from './theme.js';
import { tokensOf } from './tokens.js';

export class Editor {
  readonly #view: EditorView;

  constructor(host: HTMLElement, text: string, listeners: { onRun(): void; onType(text: string): void }) {
    const run = (): boolean => {
      listeners.onRun();
      return true;
    };
    this.#view = new EditorView({
      doc: text,
      // In a shadow root CodeMirror styles itself through the CSSOM, which the page's policy allows.
      parent: host.attachShadow({ mode: 'open' }),
      extensions: [
        [lineNumbers(), history(), bracketMatching(), closeBrackets(), highlighting, completion, theme],
        keymap.of([{ key: 'Mod-Enter', run }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
        EditorState.languageData.of(() => [{ commentTokens: { line: '#' } }]),
        EditorView.contentAttributes.of({ 'aria-label': 'KGSQL command' }),
        EditorView.updateListener.of(({ docChanged, view }) => {
          if (docChanged && view.hasFocus) listeners.onType(this.text);
        }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.sliceDoc();
  }

  set text(insert: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  focus(): void {
    this.#view.focus();
  }

  /** Underlines the token at a place, or the last one if the command ends there, and moves the cursor to it. */
  markError(line: number, column: number, message: string): void {
    const { state } = this.#view;
    const offset = Math.min(state.doc.line(Math.min(line, state.doc.lines)).from + column - 1, state.doc.length);
    const from = Math.max(0, Math.min(offset, this.text.trimEnd().length - 1));
    const token = tokensOf(this.text).find((candidate) => candidate.from <= from && from < candidate.to);
    const to = token?.to ?? Math.min(from + 1, state.doc.length);
    const marked = setDiagnostics(state, [{ from, to, severity: 'error', message }]);
    this.#view.dispatch(marked, { selection: { anchor: offset }, scrollIntoView: true });
  }

  clearError(): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, []));
  }
}
