import type { Link, Path } from '../../syntax/ast/triples.js';
import type { Algebra, Operand, Repeat } from '../algebra.js';
import { call, constant, filter, join, union } from '../build.js';
import type { Context } from './context.js';
import type { Target } from './nouns.js';
import { lowerStatement, withChoice } from './statements.js';

/** About what one step of a path adds to the algebra. */
const BYTES_PER_STEP = 256;

/** Lowers SPARQL's property paths (section 18.4). A plain predicate is a path of one step. */
export class PathLowering {
  constructor(
    private readonly context: Context,
    /** The ends of the enclosing step. They get their values from the walk, and so do not count as variables. */
    private readonly stepEnds: readonly Operand[] = [],
  ) {}

  lower(path: Path, from: Operand, to: Target<Operand>): Algebra {
    const { context } = this;
    context.memory.charge(BYTES_PER_STEP, path);
    switch (path.kind) {
      case 'sequence':
        return this.sequence(path.paths, from, to);
      case 'alternative':
        return union(path.paths.map((branch) => this.lower(branch, from, to)));
      case 'inverse':
        return this.lower(path.path, this.plain(to), { slot: from });
      case 'repeated':
        return this.repeated(path, from, this.plain(to));
      case 'negated': {
        const { forward, backward } = path;
        const forwards = forward.length > 0 || backward.length === 0 ? [this.except(forward, from, to)] : [];
        const backwards = backward.length > 0 ? [this.except(backward, this.plain(to), { slot: from })] : [];
        return union([...forwards, ...backwards]);
      }
      default:
        return withChoice(context, path, (predicate) => lowerStatement(context, from, predicate, to));
    }
  }

  private sequence(paths: readonly Path[], from: Operand, to: Target<Operand>): Algebra {
    const stops = [{ slot: from }, ...paths.slice(1).map(() => ({ slot: this.context.hidden() })), to];
    return join(paths.map((path, index) => this.lower(path, stops[index].slot, stops[index + 1])));
  }

  private repeated({ path, min, max }: Path & { kind: 'repeated' }, from: Operand, to: Operand): Repeat {
    const stepFrom = this.context.hidden();
    const stepTo = this.context.hidden();
    return {
      kind: 'repeat',
      from,
      to,
      step: new PathLowering(this.context, [stepFrom, stepTo]).lower(path, stepFrom, { slot: stepTo }),
      stepFrom: stepFrom.name,
      stepTo: stepTo.name,
      carried: [],
      min,
      max,
      counted: false,
      onlyGraphNodes: [from, to].every((end) => end.kind === 'variable' && !this.stepEnds.includes(end)),
    };
  }

  private except(links: readonly Link[], subject: Operand, object: Target<Operand>): Algebra {
    const predicate = this.context.hidden();
    const statement = lowerStatement(this.context, subject, predicate, object);
    if (links.length === 0) return statement;
    const args = [predicate, ...links.map((link) => constant(this.context.term(link)))];
    return filter(statement, call('!', { kind: 'call', name: 'IN', args }));
  }

  /** The end of an inverse or repeated path. It is not the object of one statement, so it cannot be `[v t C]`. */
  private plain({ slot, occurrence }: Target<Operand>): Operand {
    if (!occurrence) return slot;
    throw this.context.syntaxError(
      occurrence.noun,
      'A noun with the id of its type statement cannot end an inverse or repeated path.',
      'Write the noun as a pattern of its own, or use a multiplicity.',
    );
  }
}
