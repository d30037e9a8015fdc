import type { Term } from '../../../core/terms/term.js';
import type { Violation } from '../../../kgsql/shapes/violations.js';
import { type EntityType, stepOf } from '../model/model.js';

type Step = NonNullable<ReturnType<typeof stepOf>>;

interface PlacedEntity {
  readonly type: EntityType;
  readonly input: Readonly<Record<string, unknown>>;
  readonly at: string;
}

/** Remembers which field of a mutation's input wrote what, so that a form can show a violation beside its cause. */
export class InputPlaces {
  readonly #entities = new Map<Term, PlacedEntity>();
  readonly #wholes = new Map<Term, string>();
  readonly #values = new Map<string, string>();

  addEntity(id: Term, type: EntityType, input: PlacedEntity['input'], at: string): void {
    this.#entities.set(id, { type, input, at });
  }

  /** For a fact that a bare value made. That value's field answers for all its violations. */
  addWhole(id: Term, at: string): void {
    this.#wholes.set(id, at);
  }

  addValue(subject: Term, predicate: Term, object: Term, at: string): void {
    for (const [node, isInverse, value] of [
      [subject, false, object],
      [object, true, subject],
    ] as const) {
      this.#values.set(keyOf(node, { predicate, isInverse }, value), at);
      this.#values.set(keyOf(node, { predicate, isInverse }, undefined), at);
    }
  }

  /** The field's path within the input, as in `shipmentFacts[0].quantity`. */
  fieldOf({ node, path, value }: Violation): string | undefined {
    const step = path && stepOf(path);
    const at =
      (step && value !== undefined ? this.#values.get(keyOf(node, step, value)) : undefined) ??
      this.#wholes.get(node) ??
      this.#placeOfProperty(node, step) ??
      (step && this.#values.get(keyOf(node, step, undefined))) ??
      this.#entities.get(node)?.at;
    // Each place starts with the name of the argument.
    return at?.includes('.') ? at.slice(at.indexOf('.') + 1) : undefined;
  }

  #placeOfProperty(node: Term, step: Step | undefined): string | undefined {
    const entity = this.#entities.get(node);
    const property = entity?.type.properties.find(
      ({ facts }) => step && facts?.type.predicate === step.predicate && facts.isInverse === step.isInverse,
    );
    if (!entity || !property?.facts) return undefined;
    return `${entity.at}.${entity.input[property.facts.name] === undefined ? property.name : property.facts.name}`;
  }
}

function keyOf(node: Term, { predicate, isInverse }: Step, value: Term | undefined): string {
  return JSON.stringify([node, predicate, isInverse, value]);
}
