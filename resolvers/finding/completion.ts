import { unique } from '../../core/runtime/collections.js';
import { iri, isValidIri, localNameOf, type Term, textOf } from '../../core/terms/term.js';
import type { Reader } from '../../kgsql/api.js';
import { compareText } from '../../kgsql/functions/order.js';
import { indexedWords, type WordIndex, wordsOf } from '../../storage/words.js';
import { searchWords, termsWithWord } from '../listings/search.js';
import { allTypes } from '../listings/types.js';
import { labelPredicates } from '../nodes/labels.js';
import { linkedTerms } from '../nodes/lookups.js';
import { termsInUse } from '../nodes/nodes.js';
import { kindsOf, type TypeKind } from '../nodes/types.js';
import type { Optional } from '../request/batch.js';
import type { Ids } from '../request/ids.js';
import { pageSize } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';

/** One or two letters can match much of a large graph. Ranking only this many keeps up with the user's typing. */
const MAX_CANDIDATES = 2_000;

interface Candidate {
  readonly node: Term;
  /** The name or label that matched. */
  readonly text: string;
}

/** What the user has typed so far. */
interface TypedText {
  readonly words: readonly string[];
  /** It is the start of an IRI or a prefixed name, so labels are not searched. */
  readonly isName: boolean;
  matches(term: Term): boolean;
}

export async function complete(
  { text, kind, first }: { text: string } & Optional<{ kind: TypeKind; first: number }>,
  scope: Scope,
): Promise<Term[]> {
  const size = pageSize(first, scope.limits);
  const reader = await scope.reader();
  const typed = readTypedText(text.trim(), await scope.ids());
  const names =
    kind === 'class' || kind === 'property'
      ? (await allTypes(kind, reader)).filter(typed.matches)
      : await indexedMatches(reader, 'name', typed, size);
  const labelled = typed.isName || typed.words.length === 0 ? [] : await labelMatches(reader, typed, size);
  const candidates = ranked([...names.map((node) => ({ node, text: localNameOf(node) })), ...labelled], typed);

  const completions: Term[] = [];
  for (let start = 0, end = size; start < candidates.length && completions.length < size; start = end, end *= 4) {
    for (const node of await eligible(candidates.slice(start, end), kind, scope)) completions.push(node);
  }
  return completions.slice(0, size);
}

function readTypedText(text: string, ids: Ids): TypedText {
  const start = startOfIri(text, ids);
  if (start !== undefined) {
    const lowered = start.toLowerCase();
    const words = wordsOf(localNameOf(start));
    return { words, isName: true, matches: (term) => term.toLowerCase().startsWith(lowered) };
  }
  const words = searchWords(text, 'text');
  const matches = (term: Term): boolean => {
    const own = indexedWords(term)?.words;
    return own !== undefined && words.every((word) => own.some((candidate) => candidate.startsWith(word)));
  };
  return { words, isName: false, matches };
}

function startOfIri(text: string, ids: Ids): Term | undefined {
  const [, prefix, local] = /^([^\s:<]*):(\S*)$/.exec(text) ?? [];
  const namespace = prefix === undefined ? undefined : ids.namespace(prefix);
  const start = namespace === undefined ? text.replace(/^</, '') : namespace + local;
  return isValidIri(start) ? iri(start) : undefined;
}

/** Looks up only the longest word, which is likely to have the fewest matches. */
async function indexedMatches(reader: Reader, index: WordIndex, typed: TypedText, size: number): Promise<Term[]> {
  const word = typed.words.reduce((longest, other) => (other.length > longest.length ? other : longest), '');
  const found: Term[] = [];
  for await (const terms of termsWithWord(reader, index, word)) {
    if (found.push(...terms.filter(typed.matches)) >= Math.max(size, MAX_CANDIDATES)) break;
  }
  return found;
}

async function labelMatches(reader: Reader, typed: TypedText, size: number): Promise<Candidate[]> {
  const texts = await indexedMatches(reader, 'text', typed, size);
  const labelled = await linkedTerms(reader, texts, await labelPredicates(reader), 'object');
  return [...labelled].flatMap(([label, nodes]) => nodes.map((node) => ({ node, text: textOf(label) })));
}

/** Texts that start with the first typed word come first, and then shorter texts. */
function ranked(candidates: readonly Candidate[], { words: [firstWord = ''] }: TypedText): Term[] {
  const scored = candidates.map(({ node, text }) => {
    return { node, rank: wordsOf(text)[0]?.startsWith(firstWord) ? 0 : 1, length: text.length };
  });
  scored.sort(
    (left, right) => left.rank - right.rank || left.length - right.length || compareText(left.node, right.node),
  );
  return unique(scored.map(({ node }) => node));
}

async function eligible(nodes: readonly Term[], kind: TypeKind | null | undefined, scope: Scope): Promise<Term[]> {
  if (kind) {
    const kinds = await kindsOf(nodes, {}, scope);
    return nodes.filter((_, index) => kinds[index].includes(kind));
  }
  const inUse = await termsInUse(await scope.reader(), nodes);
  return nodes.filter((node) => inUse.has(node));
}
