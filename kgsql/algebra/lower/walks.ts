import type { Choice } from '../../syntax/ast/triples.js';
import type { Algebra, Operand, Repeat } from '../algebra.js';
import { distinct, join, pattern, union } from '../build.js';
import type { Context } from './context.js';
import type { Target, Walk } from './nouns.js';
import { lowerStatement, withChoice } from './statements.js';

/** A pattern with a multiplicity. */
export interface WalkPattern extends Walk {
  readonly subject: Operand;
  readonly predicate: Choice;
  readonly object: Target<Operand>;
  readonly id: Operand | undefined;
}

/** The minimum and maximum number of statements in a walk. */
interface Lengths {
  readonly min: number;
  readonly max: number;
}

export function lowerWalk(context: Context, walk: WalkPattern): Algebra {
  return new WalkLowering(context, walk).lower();
}

class WalkLowering {
  private readonly isClosure: boolean;

  constructor(
    private readonly context: Context,
    private readonly walk: WalkPattern,
  ) {
    this.isClosure = walk.multiplicity.min === -Infinity || walk.multiplicity.max === Infinity;
  }

  lower(): Algebra {
    const walks = union(this.parts());
    return this.isClosure && walks.kind !== 'repeat' ? distinct(walks, this.variables()) : walks;
  }

  /** Negative and positive lengths give the same walks, and differ only in the statement that the id names. */
  private parts(): Algebra[] {
    const { multiplicity, id } = this.walk;
    const negative = { min: Math.max(-multiplicity.max, 1), max: -multiplicity.min };
    const positive = { min: Math.max(multiplicity.min, 1), max: multiplicity.max };
    if (!id && this.isClosure) {
      return [this.withIdOfLast({ min: Math.max(negative.min, positive.min), max: Infinity })];
    }
    const parts =
      negative.min > negative.max ? [] : id ? this.withIdOfFirst(negative, id) : [this.withIdOfLast(negative)];
    return positive.min > positive.max ? parts : [...parts, this.withIdOfLast(positive)];
  }

  private withIdOfLast({ min, max }: Lengths): Algebra {
    const { subject, object, id, along } = this.walk;
    const isBare = along === 'objects' && !id && !object.occurrence;
    if (isBare && max > 1) return this.repeat(subject, object.slot, { min, max });
    return this.finish(subject, { min, max }, id);
  }

  private withIdOfFirst({ min, max }: Lengths, id: Operand): Algebra[] {
    const { subject, along } = this.walk;
    const parts = min === 1 ? [this.lastStatement(subject, id)] : [];
    if (max === 1) return parts;
    const object = this.context.hidden();
    const first = this.withPredicate((predicate) => pattern(subject, predicate, object, id));
    const rest = this.finish(along === 'objects' ? object : id, { min: Math.max(min - 1, 1), max: max - 1 });
    return [...parts, join([first, rest])];
  }

  /** The walks from a node to the object, with the last statement as a pattern of its own. */
  private finish(from: Operand, { min, max }: Lengths, id?: Operand): Algebra {
    if (max === 1) return this.lastStatement(from, id);
    const middle = this.context.hidden();
    return join([this.repeat(from, middle, { min: min - 1, max: max - 1 }), this.lastStatement(middle, id)]);
  }

  private lastStatement(subject: Operand, id: Operand | undefined): Algebra {
    return this.withPredicate((predicate) => lowerStatement(this.context, subject, predicate, this.walk.object, id));
  }

  private repeat(from: Operand, to: Operand, { min, max }: Lengths): Repeat {
    const { context, walk } = this;
    const stepFrom = context.hidden();
    const stepTo = context.hidden();
    const step = this.withPredicate((predicate) =>
      walk.along === 'objects'
        ? pattern(stepFrom, predicate, stepTo)
        : pattern(stepFrom, predicate, context.hidden(), stepTo),
    );
    return {
      kind: 'repeat',
      from,
      to,
      step,
      stepFrom: stepFrom.name,
      stepTo: stepTo.name,
      carried: namesOf([this.single(walk.predicate)]),
      min,
      max,
      counted: !this.isClosure,
      onlyGraphNodes: false,
    };
  }

  private withPredicate(build: (predicate: Operand) => Algebra): Algebra {
    return withChoice(this.context, this.walk.predicate, build);
  }

  /** The variables by which an unbounded walk removes duplicate rows. */
  private variables(): string[] {
    const { subject, predicate, object, id } = this.walk;
    const { slot, occurrence } = object;
    const ofOccurrence = occurrence ? [this.single(occurrence.id), this.single(occurrence.noun.type)] : [];
    return namesOf([subject, this.single(predicate), slot, id, ...ofOccurrence]);
  }

  private single(choice: Choice): Operand | undefined {
    return choice.kind === 'union' ? undefined : this.context.operand(choice);
  }
}

function namesOf(operands: readonly (Operand | undefined)[]): string[] {
  return [...new Set(operands.flatMap((operand) => (operand?.kind === 'variable' ? [operand.name] : [])))];
}
