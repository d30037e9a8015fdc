import type { Answer } from '../api/answer.js';
import { ApiError } from '../api/client.js';
import { type Command, runForFirstRows, runQuery, runUpdate } from '../api/commands.js';
import type { GraphSummary } from '../api/overview.js';
import { byId, element, fill } from '../dom.js';
import { Editor } from '../editor/editor.js';
import { type Example, FIRST_FACTS, FOR_ANY_GRAPH, FOR_EXAMPLE_GRAPH } from '../editor/examples.js';
import { formOf } from '../editor/tokens.js';
import { loadFromSession, saveInSession } from '../session-storage.js';

interface Listeners {
  onAnswer(answer: Answer | boolean, milliseconds: number): void;
  onUpdate(summary: string): void;
}

/** The editor, and what runs its command. */
export class CommandPanel {
  readonly #run = byId('run');
  readonly #problem = byId('problem');
  readonly #inference = byId<HTMLInputElement>('inference');
  readonly #editor: Editor;
  #running: { readonly controller: AbortController; readonly isUpdate: boolean } | undefined;

  constructor(private readonly listeners: Listeners) {
    this.#editor = new Editor(byId('editor'), loadFromSession('command'), {
      onRun: () => this.#start(),
      onType: (text) => saveInSession('command', text),
    });
    this.#run.onclick = () => (this.#running ? this.#running.controller.abort() : this.#start());
    byId('skip').onclick = () => this.#editor.focus();
    if (navigator.userAgent.includes('Mac')) fill(byId('run-keys'), '⌘+Enter');
  }

  /** Offers the examples that suit the graph, and starts an empty editor on one. */
  offerExamples({ statementCount, hasExampleGraph }: GraphSummary): void {
    const examples = hasExampleGraph ? [...FOR_EXAMPLE_GRAPH, ...FOR_ANY_GRAPH] : FOR_ANY_GRAPH;
    const menu = byId<HTMLSelectElement>('examples');
    const prompt = element('option', { hidden: true }, 'Examples');
    fill(menu, prompt, ...examples.map(({ title }) => element('option', {}, title)));
    menu.onchange = () => this.#try(examples[menu.selectedIndex - 1]);
    if (this.#editor.text === '') this.#editor.text = statementCount === 0 ? FIRST_FACTS : examples[0].command;
  }

  #try({ command, needsInference = false }: Example): void {
    this.#editor.text = command;
    this.#inference.checked = needsInference;
    saveInSession('command', command);
    this.#start();
  }

  /** A new command aborts a running query, but is ignored while an update runs. */
  async #start(): Promise<void> {
    if (this.#running?.isUpdate) return;
    this.#running?.controller.abort();
    const query = this.#editor.text;
    const run = { controller: new AbortController(), isUpdate: formOf(query) === 'update' };
    this.#running = run;
    fill(this.#run, 'Stop');
    this.#problem.hidden = true;
    this.#editor.clearError();
    const command: Command = { query, entailment: this.#inference.checked ? 'RDFS' : 'NONE' };
    const error = await this.#execute(command, run.controller.signal).catch((error: Error) => error);
    if (this.#running !== run) return;
    if (error) this.#report(error, query);
    this.#running = undefined;
    fill(this.#run, 'Run');
  }

  async #execute(command: Command, signal: AbortSignal): Promise<void> {
    const form = formOf(command.query);
    if (form === 'update') return this.listeners.onUpdate(await runUpdate(command, signal));
    const startedAt = performance.now();
    const answer = await (form === 'query' ? runQuery : runForFirstRows)(command, signal);
    this.listeners.onAnswer(answer, performance.now() - startedAt);
  }

  #report(error: Error, query: string): void {
    const stopped = formOf(query) === 'update' ? 'Stopped. The update was applied in full or not at all.' : 'Stopped.';
    fill(this.#problem, error.name === 'AbortError' ? stopped : error.message);
    this.#problem.hidden = false;
    const { line, column } = error instanceof ApiError ? error.extensions : {};
    if (line && column && this.#editor.text === query)
      this.#editor.markError(line, column, error.message.split('\n')[0]);
  }
}
