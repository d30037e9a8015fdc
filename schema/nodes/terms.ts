import { datatypeOf, languageOf, type Term, textOf } from '../../core/terms/term.js';
import { partsOf } from '../../core/terms/triple-term.js';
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

  builder.objectRef<Term>('TripleTerm').implement({
    description:
      'A triple that is used as a value, `<<( :a :p :b )>>`. Unlike a statement, it does not say that it holds.',
    interfaces: ['Node'],
    fields: (t) => ({
      subject: t.field({ type: 'Node', description: 'What it is about.', resolve: (triple) => partsOf(triple)[0] }),
      predicate: t.field({ type: 'Type', description: 'Its property.', resolve: (triple) => partsOf(triple)[1] }),
      object: t.field({
        type: 'Node',
        description: 'The value of that property.',
        resolve: (triple) => partsOf(triple)[2],
      }),
    }),
  });
}
