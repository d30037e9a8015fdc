import { unique } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Algebra, Operand, Variable } from '../../../kgsql/algebra/algebra.js';
import { constant, exists, filter, join, oneOf, pattern, union, variable } from '../../../kgsql/algebra/build.js';
import { anyOf } from '../../listings/comparisons.js';
import { type EntityType, type Facts, type Field, isEntity } from '../model/model.js';

/** Builds the algebra for parts of the model. No two of its patterns share a variable by chance. */
export class Patterns {
  #variables = 0;

  fresh(): Variable {
    return variable(`typed${this.#variables++}`);
  }

  /** `to` is a value of the path at `from`. */
  along(path: Field['path'], from: Operand, to: Operand): Algebra {
    switch (path.kind) {
      case 'subject':
      case 'object': {
        const [subject, object] = path.kind === 'subject' ? [to, this.fresh()] : [this.fresh(), to];
        return pattern(subject, path.predicate ? constant(path.predicate) : this.fresh(), object, from);
      }
      case 'predicate':
        return pattern(from, constant(path.predicate), to);
      case 'inverse':
        return this.along(path.path, to, from);
      case 'alternative':
        return union(path.paths.map((each) => this.along(each, from, to)));
      case 'sequence': {
        const stops = [from, ...path.paths.slice(1).map(() => this.fresh()), to];
        return join(path.paths.map((each, index) => this.along(each, stops[index], stops[index + 1])));
      }
      case 'zeroOrMore':
      case 'oneOrMore':
      case 'zeroOrOne': {
        const [stepFrom, stepTo] = [`#${this.fresh().name}`, `#${this.fresh().name}`];
        const step = this.along(path.path, variable(stepFrom), variable(stepTo));
        const [min, max] = [path.kind === 'oneOrMore' ? 1 : 0, path.kind === 'zeroOrOne' ? 1 : Infinity];
        return {
          kind: 'repeat',
          from,
          to,
          step,
          stepFrom,
          stepTo,
          carried: [],
          min,
          max,
          counted: false,
          onlyGraphNodes: false,
        };
      }
    }
  }

  /** `fact` is one of the facts of `node`. */
  fact({ type, isInverse }: Facts, node: Operand, fact: Variable): Algebra {
    const [subject, object] = isInverse ? [this.fresh(), node] : [node, this.fresh()];
    return pattern(subject, constant(type.predicate), object, fact);
  }

  /** `node` is of the type. A statement is so only if its subject has the property, as no shape covers it otherwise. */
  instance(type: EntityType, node: Variable): Algebra {
    if (type.kind === 'class') return this.#ofAnyClass(type.classes, node);
    const subject = this.fresh();
    const statement = pattern(subject, constant(type.predicate), this.fresh(), node);
    if (!type.owners.every(isEntity)) return statement;
    const classes = unique(type.owners.flatMap((owner) => (owner.kind === 'class' ? owner.classes : [])));
    const predicates = unique(type.owners.flatMap((owner) => (owner.kind === 'fact' ? [owner.predicate] : [])));
    const choices = [
      ...(classes.length > 0 ? [this.#ofAnyClass(classes, subject)] : []),
      ...predicates.map((predicate) => pattern(this.fresh(), constant(predicate), this.fresh(), subject)),
    ];
    return filter(statement, anyOf(choices.map(exists)));
  }

  #ofAnyClass(classes: readonly Term[], node: Variable): Algebra {
    if (classes.length === 1) return { kind: 'hasType', node, type: constant(classes[0]) };
    const type = this.fresh();
    return join([oneOf(type.name, classes), pattern(node, constant(RDF.type), type)]);
  }
}
