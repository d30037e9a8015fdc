import type { TermId } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Estimate, Source } from '../../../storage/source.js';
import { sumEstimates } from '../probes/estimates.js';
import type { LazySchema, Vocabulary } from './schema.js';

/** A sample of stored patterns, whose estimates are multiplied by `factor`. */
interface Sample {
  readonly patterns: readonly ConstantPattern[];
  readonly factor: number;
}

const SAMPLE_SIZE = 16;
/** An estimate is never zero, since a fact such as `C rdfs:subClassOf C` may match where nothing stored does. */
const MIN_ESTIMATE: Estimate = { statements: 1, distinct: { subject: 1, predicate: 1, object: 1 } };

/** Adds up the stored patterns that each pattern is rewritten to, or a sample of them, in one call to the source. */
export async function estimateEntailed(
  patterns: readonly ConstantPattern[],
  source: Source,
  schema: LazySchema,
  vocabulary: Vocabulary,
): Promise<Estimate[]> {
  const samples = await Promise.all(patterns.map((pattern) => samplesFor(pattern, schema, vocabulary)));
  const estimates = await source.estimate(samples.flat().flatMap((sample) => sample.patterns));
  return samples.map((parts) => {
    const total = sumEstimates(
      parts.map((part) => sumEstimates(estimates.splice(0, part.patterns.length), part.factor)),
    );
    return total.statements > 0 ? total : MIN_ESTIMATE;
  });
}

async function samplesFor(pattern: ConstantPattern, schema: LazySchema, vocabulary: Vocabulary): Promise<Sample[]> {
  const { predicate, object, ...rest } = pattern;
  if (predicate === undefined) return [{ patterns: [pattern], factor: 1 }];
  const properties = await schema.properties();
  const isAboutClasses = predicate === vocabulary.type || predicate === vocabulary.subClassOf;
  if (!isAboutClasses) return [sample(properties.premises(predicate), (id) => ({ ...pattern, predicate: id }))];
  if (pattern.subject !== undefined) return [{ patterns: [{ ...rest, predicate }], factor: 1 }];

  const { classes, typings } = await schema.whole();
  const stated =
    object === undefined
      ? { patterns: [pattern], factor: 1 }
      : sample(classes.premises(object), (id) => ({ ...pattern, object: id }));
  if (predicate !== vocabulary.type) return [stated];
  const typing = Object.values(typings).map(({ premises, allPremises }) =>
    sample(object === undefined ? (allPremises ?? []) : premises(object), (id) => ({ ...rest, predicate: id })),
  );
  return [stated, ...typing];
}

function sample(terms: Iterable<TermId>, patternOf: (id: TermId) => ConstantPattern): Sample {
  const all = [...terms];
  const factor = Math.max(1, all.length / SAMPLE_SIZE);
  const length = Math.min(all.length, SAMPLE_SIZE);
  return { patterns: Array.from({ length }, (_, index) => patternOf(all[Math.floor(index * factor)])), factor };
}
