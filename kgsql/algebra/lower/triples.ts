import { RDF, RDFS } from '../../../core/terms/vocabulary.js';
import type { TermNode } from '../../syntax/ast/terms.js';
import { isChoice, type Triples, type TypedNoun } from '../../syntax/ast/triples.js';
import type { Algebra, Constant, Operand } from '../algebra.js';
import { call, constant, join, pattern, union } from '../build.js';
import type { Context } from './context.js';
import { NounLowering, type Parts, type Target, type Verb, type Walk } from './nouns.js';
import { PathLowering } from './paths.js';
import { lowerStatement, withChoice } from './statements.js';
import { OpenTripleTerms } from './triple-terms.js';
import { lowerWalk } from './walks.js';

export function lowerTriples(context: Context, triples: readonly Triples[]): Algebra {
  const lowering = new PatternLowering(context);
  lowering.addTriples(triples);
  return join(lowering.inputs.map((input) => lowering.tripleTerms.resolve(input)));
}

class PatternLowering extends NounLowering<Operand> {
  readonly inputs: Algebra[] = [];
  readonly tripleTerms = new OpenTripleTerms();

  protected term(node: TermNode): Operand {
    return this.context.operand(node);
  }

  protected newBlankNode(): Operand {
    return this.context.hidden();
  }

  protected newId(): Operand {
    return this.context.hidden();
  }

  protected idOf(node: TermNode): Operand {
    return this.term(node);
  }

  protected openTripleTerm(parts: Parts<Operand>): Operand {
    const holder = this.context.hidden();
    this.tripleTerms.add(holder, parts);
    return holder;
  }

  protected addStatement(subject: Operand, predicate: Constant, object: Target<Operand>): void {
    this.inputs.push(lowerStatement(this.context, subject, predicate, object));
  }

  protected addProperty(subject: Operand, { path, id }: Verb<Operand>, object: Target<Operand>, walk?: Walk): void {
    const { context, inputs } = this;
    if (!isChoice(path)) inputs.push(new PathLowering(context).lower(path, subject, object));
    else if (walk) inputs.push(lowerWalk(context, { ...walk, subject, predicate: path, object, id }));
    else inputs.push(withChoice(context, path, (predicate) => lowerStatement(context, subject, predicate, object, id)));
  }

  protected addType(node: Operand, noun: TypedNoun): void {
    const id = noun.id && this.term(noun.id);
    const typed = (type: Operand): Algebra =>
      id ? pattern(node, constant(RDF.type), type, id) : { kind: 'hasType', node, type };
    const members =
      noun.type.kind === 'union' ? noun.type.members.map((member) => this.context.names.term(member)) : [];
    // Only a constant `rdfs:Literal` stands for every datatype, so a union with it is written out.
    if (members.includes(RDFS.Literal)) this.inputs.push(union(members.map((member) => typed(constant(member)))));
    else this.inputs.push(withChoice(this.context, noun.type, typed));
  }

  /**
   * A list pattern must not match a shorter list by going round it twice. Going round again would meet the first
   * statement again, so it is enough to require that the others differ from the first.
   */
  protected addCircle(items: readonly Target<Operand>[], property: Constant): Operand {
    const links = items.map(() => this.context.hidden());
    const last = links[links.length - 1];
    const input = join(
      items.map((item, index) => lowerStatement(this.context, links[index - 1] ?? last, property, item, links[index])),
    );
    const conditions = links.slice(1).map((link) => ({ expression: call('!', call('SAMETERM', links[0], link)) }));
    this.inputs.push(conditions.length > 0 ? { kind: 'filter', input, conditions } : input);
    return last;
  }
}
