import { isLiteral } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Template as TemplateNode } from '../../syntax/ast/commands.js';
import type { Span, TermNode, Variable as VariableNode } from '../../syntax/ast/terms.js';
import { isChoice, type Path, type TypedNoun } from '../../syntax/ast/triples.js';
import { closest } from '../../syntax/closest.js';
import { truncate } from '../../syntax/location.js';
import type { Constant, Operand } from '../algebra.js';
import { constant } from '../build.js';
import type { Template, TemplateStatement, TemplateTerm } from '../command.js';
import type { Context } from './context.js';
import { NounLowering, type Parts, type Target, type Verb, type Walk } from './nouns.js';

type Purpose = 'create' | 'delete';

/** `scope` holds the variables that the WHERE clause can bind. */
export function lowerTemplate(
  context: Context,
  template: TemplateNode,
  scope: ReadonlySet<string>,
  purpose: Purpose,
): Template {
  return template.length === 0 ? [] : new TemplateLowering(context, scope, purpose).lower(template);
}

/** An operand that WHERE must be able to bind. KGSQL rejects one that it cannot; SPARQL skips the triples that use it. */
export function boundOperand(context: Context, node: TermNode, scope: ReadonlySet<string>): Operand {
  if (isUnbound(context, node, scope)) throw unbound(context, node, scope);
  return context.operand(node);
}

function isUnbound(context: Context, node: TermNode, scope: ReadonlySet<string>): node is VariableNode {
  if (node.kind !== 'variable' || context.command.dialect === 'sparql') return false;
  return !scope.has(node.name) && !context.parameters.has(node.name);
}

function unbound(context: Context, node: VariableNode, scope: ReadonlySet<string>): Error {
  const meant = closest(node.name, [...scope, ...context.parameters.keys()]);
  const message = `?${truncate(node.name)} has no value: it is neither bound by WHERE nor a parameter.`;
  return context.badInput(node, message, meant && `Did you mean ?${truncate(meant)}?`);
}

class TemplateLowering extends NounLowering<TemplateTerm> {
  private readonly statements: TemplateStatement[] = [];
  /** The first use of each variable that WHERE does not bind. Each must turn out to be the id of a statement. */
  private readonly unboundUses = new Map<string, VariableNode>();
  private graph: Operand | undefined;

  constructor(
    context: Context,
    private readonly scope: ReadonlySet<string>,
    private readonly purpose: Purpose,
  ) {
    super(context);
  }

  lower(template: TemplateNode): Template {
    const { context, scope, statements, unboundUses } = this;
    for (const { graph, triples } of template) {
      this.graph = graph && boundOperand(context, graph, scope);
      this.addTriples(triples);
    }
    for (const { id } of statements) if (id?.kind === 'freshId') unboundUses.delete(id.name);
    const [stray] = unboundUses.values();
    if (stray) throw unbound(context, stray, scope);
    return statements;
  }

  protected term(node: TermNode): TemplateTerm {
    const { context, scope, unboundUses } = this;
    if (node.kind === 'blankLabel') return { kind: 'blankNode', name: `_:${node.label}` };
    if (this.purpose === 'delete' || !isUnbound(context, node, scope)) return boundOperand(context, node, scope);
    if (!unboundUses.has(node.name)) unboundUses.set(node.name, node);
    return { kind: 'freshId', name: node.name };
  }

  protected newBlankNode(): TemplateTerm {
    return { kind: 'blankNode', name: this.context.hidden().name };
  }

  protected newId(): TemplateTerm {
    return { kind: 'freshId', name: this.context.hidden().name };
  }

  protected idOf(node: TermNode): TemplateTerm {
    return this.resource(node, 'a statement id');
  }

  protected openTripleTerm(parts: Parts<TemplateTerm>): TemplateTerm {
    return { kind: 'tripleTerm', parts };
  }

  protected addStatement(
    subject: TemplateTerm,
    predicate: TemplateTerm,
    { slot: object, occurrence }: Target<TemplateTerm>,
    id?: TemplateTerm,
  ): void {
    const statement = { subject, predicate, object, id, graph: this.graph };
    this.statements.push(occurrence ? { ...statement, datatypeStatement: this.term(occurrence.id) } : statement);
    if (occurrence) this.addType(object, occurrence.noun);
  }

  protected addProperty(
    subject: TemplateTerm,
    { id, path }: Verb<TemplateTerm>,
    object: Target<TemplateTerm>,
    walk?: Walk,
  ): void {
    if (walk) throw this.context.badInput(walk.multiplicity, 'A template cannot hold a multiplicity.');
    this.addStatement(subject, this.resource(this.single(path), 'a predicate'), object, id);
  }

  protected addType(subject: TemplateTerm, { id, type }: TypedNoun): void {
    const predicate = constant(RDF.type);
    const object = this.term(this.single(type));
    this.statements.push({
      subject,
      predicate,
      object,
      id: id && this.idOf(id),
      graph: this.graph,
      fromTypedNoun: true,
    });
  }

  protected addCircle(items: readonly Target<TemplateTerm>[], property: Constant, at: Span): TemplateTerm {
    if (this.purpose === 'delete') {
      const hint = 'Delete its statements by id: DELETE ?e WHERE { … ?list [?e :item] {1..*} ?x }.';
      throw this.context.badInput(at, 'A DELETE template cannot hold a list.', hint);
    }
    const links = items.map(() => this.newId());
    const last = links[links.length - 1];
    for (const [index, item] of items.entries())
      this.addStatement(links[index - 1] ?? last, property, item, links[index]);
    return last;
  }

  private single(path: Path): TermNode {
    if (isChoice(path) && path.kind !== 'union') return path;
    throw this.context.badInput(path, 'A template cannot hold a union.', 'Write a statement for each member.');
  }

  private resource(node: TermNode, role: string): TemplateTerm {
    const slot = this.term(node);
    if (slot.kind !== 'constant' || !isLiteral(slot.term) || this.context.command.dialect === 'sparql') return slot;
    throw this.context.badInput(node, `A literal cannot be ${role}.`);
  }
}
