import { spell } from '../../core/terms/serialize.js';
import { RDF } from '../../core/terms/vocabulary.js';
import type { Syntax } from './triple.js';

/** N-Quads, which without named graphs is N-Triples. */
export const nQuadsSyntax: Syntax = {
  start: () => '',
  write({ subject, predicate, object, graph, reifiers, isAsserted }) {
    const triple = `${spell(subject)} <${predicate}> ${spell(object)}`;
    const ending = graph === null ? ' .\n' : ` ${spell(graph)} .\n`;
    let text = isAsserted ? triple + ending : '';
    for (const reifier of reifiers) text += `${spell(reifier)} <${RDF.reifies}> <<( ${triple} )>>${ending}`;
    return text;
  },
  end: () => '',
};
