import { serialize } from '../../core/terms/serialize.js';
import { RDF } from '../../core/terms/vocabulary.js';
import type { Syntax } from './triple.js';

/** N-Quads, which without named graphs is N-Triples. */
export const nQuadsSyntax: Syntax = {
  start: () => '',
  write({ subject, predicate, object, graph, reifiers, isAsserted }) {
    const triple = `${serialize(subject)} <${predicate}> ${serialize(object)}`;
    const ending = graph === null ? ' .\n' : ` ${serialize(graph)} .\n`;
    let text = isAsserted ? triple + ending : '';
    for (const reifier of reifiers) text += `${serialize(reifier)} <${RDF.reifies}> <<( ${triple} )>>${ending}`;
    return text;
  },
  end: () => '',
};
