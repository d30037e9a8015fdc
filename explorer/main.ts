import type { Answer } from './api/answer.js';
import { ENDPOINT, hasCode } from './api/client.js';
import { members, type Selection } from './api/finding.js';
import { type Item, isLabelling } from './api/items.js';
import { linksOf } from './api/links.js';
import { fetchGraphSummary, overviewOf } from './api/overview.js';
import { statementAnswer } from './api/statement-answer.js';
import { byId, fill } from './dom.js';
import { CommandPanel } from './panels/command-panel.js';
import { Details } from './panels/details.js';
import { EVERYTHING, Facets, isEverything } from './panels/facets.js';
import { describe } from './panels/item-link.js';
import { type Notice, notice, Results } from './panels/results.js';
import { SearchBox } from './panels/search-box.js';
import { TokenDialog } from './panels/token-dialog.js';
import { counted, formatNumber } from './text.js';

const LINKS_AROUND_A_NODE = 12;

const details = new Details((item) => {
  details.show(item);
  results.reveal(item);
});
const results = new Results((item) => details.show(item));
const facets = new Facets(select);
const tokenDialog = new TokenDialog(() => showOverview());
const commandPanel = new CommandPanel({ onAnswer: showAnswer, onUpdate: showOverview });
let selection = EVERYTHING;

new SearchBox({ onSearch: (search) => select({ ...selection, search }), onPick: showNeighbourhood });
byId<HTMLAnchorElement>('graphiql').href = ENDPOINT;
byId('overview').onclick = () => showOverview();
showOverview();

/** `updateSummary` is what an update has just done. */
function showOverview(updateSummary?: string): void {
  details.close();
  results.load(async (signal) => {
    try {
      return await loadOverview(updateSummary, signal);
    } catch (error) {
      if (!hasCode(error, 'UNAUTHENTICATED')) throw error;
      tokenDialog.askForToken();
      return notice('Locked', 'This service needs a token', 'Press Token, at the top of the page, to give one.');
    }
  }, 'graph');
}

async function loadOverview(updateSummary: string | undefined, signal: AbortSignal): Promise<Answer | Notice> {
  const graph = await fetchGraphSummary(signal);
  fill(byId('size'), counted(graph.statementCount, 'statement'));
  commandPanel.offerExamples(graph);
  selection = EVERYTHING;
  facets.show(selection);
  if (graph.statementCount === 0) {
    return { summary: updateSummary ?? '', content: byId<HTMLTemplateElement>('empty-graph').content.cloneNode(true) };
  }
  const summary = updateSummary ? `${updateSummary} · a sample of the graph` : 'A sample of the graph';
  return statementAnswer(summary, await overviewOf(graph, signal));
}

function select(next: Selection): void {
  if (isEverything(next)) {
    showOverview();
    return;
  }
  selection = next;
  results.load((signal) => members(next, signal));
  facets.show(next);
}

/** The facets must not go on describing nodes that are no longer the results. */
function deselect(): void {
  if (!isEverything(selection)) facets.show(EVERYTHING);
  selection = EVERYTHING;
}

function showAnswer(answer: Answer | boolean, milliseconds: number): void {
  const time = `${formatNumber(Math.ceil(milliseconds))} ms`;
  details.close();
  deselect();
  results.load(async () =>
    typeof answer === 'boolean' ? notice(time, String(answer)) : { ...answer, summary: `${answer.summary} · ${time}` },
  );
}

function showNeighbourhood(item: Item): void {
  details.show(item);
  deselect();
  results.load(async (signal) => {
    const page = { first: LINKS_AROUND_A_NODE };
    const sides = await Promise.all([linksOf(item, 'outgoing', page, signal), linksOf(item, 'incoming', page, signal)]);
    const links = sides.flatMap(({ nodes }) => nodes);
    const informative = links.filter((link) => !isLabelling(link));
    return statementAnswer(`Around ${describe(item)}`, informative.length > 0 ? informative : links);
  }, 'graph');
}
