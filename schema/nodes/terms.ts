import { datatypeOf, languageOf, type Term, textOf } from '../../core/terms/term.js';
import type { Definitions } from '../definitions.js';

export function defineTerms({ builder }: Definitions): void {
  builder.objectRef<Term>('Resource').implement({
    description: 'A thing named by an IRI or a blank node label.',
    interfaces: ['Node'],
  });

  builder.objectRef<Term>('Literal').implement({
    description: 'A text, a number, a date or another value. Its `value` is the plain form.',
    interfaces: ['Node'],
    fields: (t) => ({
      text: t.string({ description: 'The text exactly as it was written.', resolve: textOf }),
      datatype: t.field({ type: 'Type', description: 'Its datatype, such as `xsd:integer`.', resolve: datatypeOf }),
      language: t.string({
        nullable: true,
        description: 'Its language tag, if it has one.',
        resolve: (literal) => languageOf(literal) || null,
      }),
    }),
  });
}
