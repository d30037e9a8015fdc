import {
  type Atom,
  datatypeOf,
  Failure,
  type List,
  type Noun,
  resolve,
  type Solution,
  type Template,
  type Triple,
  type TypedNoun,
} from './model.js';

export interface NewEdge {
  readonly subject: Atom;
  readonly predicate: Atom;
  readonly object: Atom;
  readonly id?: Atom;
  /** Written as `[r C]`, and so not stored where `r` is a statement whose predicate is `C`. */
  readonly isTyping?: boolean;
}

let mintedIds = 0;

export function mint(): Atom {
  return `_:new${mintedIds++}`;
}

/** The statements that a template stands for in one row, which already has its fresh ids. */
export function instantiate(template: Template, solution: Solution): NewEdge[] {
  const newEdges: NewEdge[] = [];

  function add(newEdge: NewEdge): void {
    const { subject, predicate, object, id } = newEdge;
    const values = [subject, predicate, object, ...(id ? [id] : [])].map((atom) => resolve(atom, solution));
    if (values.includes(undefined)) return;
    const [itsSubject, itsPredicate, itsObject, itsId] = values as Atom[];
    if (datatypeOf(itsPredicate) || (itsId && datatypeOf(itsId))) throw new Failure('BAD_INPUT');
    newEdges.push({ ...newEdge, subject: itsSubject, predicate: itsPredicate, object: itsObject, id: itsId });
  }

  function addTriple({ subject, id: given, predicates: [predicate], object }: Triple): void {
    const datatypeStatement =
      typeof object !== 'string' && object.kind === 'typed' && datatypeOf(object.instance) && object.id;
    const id = given ?? (datatypeStatement ? mint() : undefined);
    add({ subject: addNoun(subject), predicate, object: addNoun(object), id });
    if (datatypeStatement) add({ subject: datatypeStatement, predicate: 'kgsql:of', object: id! });
  }

  function addNoun(noun: Noun): Atom {
    if (typeof noun === 'string') return noun;
    return noun.kind === 'list' ? addList(noun, noun.property!) : addTypedNoun(noun);
  }

  function addTypedNoun({ instance, id, classes: [type] }: TypedNoun): Atom {
    add({ subject: instance, predicate: 'rdf:type', object: type, id, isTyping: true });
    return instance;
  }

  function addList({ items, property: own }: List, inherited: Atom): Atom {
    const predicate = own ?? inherited;
    const ids = items.map(mint);
    for (const [index, item] of items.entries()) {
      const object = typeof item === 'string' ? item : addList(item, predicate);
      add({ subject: ids.at(index - 1)!, predicate, object, id: ids[index] });
    }
    return ids.at(-1) ?? 'kgsql:empty';
  }

  for (const clause of template) {
    if (clause.kind === 'triple') addTriple(clause);
    else addTypedNoun(clause);
  }
  return newEdges;
}
