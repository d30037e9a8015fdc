import { isLiteral, languageOf, type Term } from '../../core/terms/term.js';
import { checkCount } from '../request/inputs.js';

const FALLBACKS = ['', 'en'];
const MAX_LANGUAGES = 32;

/** The first term in the most preferred language that any of them has. */
export function inPreferredLanguage(
  terms: readonly Term[],
  languages: readonly string[] | null | undefined,
): Term | undefined {
  checkCount(languages?.length ?? 0, MAX_LANGUAGES, 'languages', 'language');
  if (terms.length < 2) return terms[0];
  const tags = terms.map((term) => (isLiteral(term) ? languageOf(term).toLowerCase() : ''));
  for (const language of [...(languages ?? []), ...FALLBACKS]) {
    const index = closestTag(tags, language.toLowerCase());
    if (index >= 0) return terms[index];
  }
  return terms[0];
}

/** For `de-ch`: that tag, else `de`, else any other German. */
function closestTag(tags: readonly string[], wanted: string): number {
  const [primary] = wanted.split('-');
  const candidates = [
    tags.indexOf(wanted),
    tags.indexOf(primary),
    tags.findIndex((tag) => tag.startsWith(`${primary}-`)),
  ];
  return candidates.find((index) => index >= 0) ?? -1;
}
