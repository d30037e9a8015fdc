import { type Names, NO_NAMES } from '../analysis/names.js';
import type { Lineage } from '../cost/domains.js';
import type { PhysicalOperator, Pipeline, Stage } from '../operators/operators.js';

/** What the planner knows of the rows at some point of a plan. */
export interface RowProperties {
  /** The variables that every row binds. */
  readonly certain: Names;
  /** The variables that some row may bind. */
  readonly possible: Names;
  /** Inside EXISTS, the enclosing row's variables, which count as constants however deeply they are mentioned. */
  readonly substituted: Names;
  /** An estimate of how many there are. */
  readonly rows: number;
  /** Where their values come from, for estimates. */
  readonly lineage: Lineage | undefined;
  /** There is exactly one row, and it binds nothing. */
  readonly isUnit: boolean;
}

export const UNIT_ROW: RowProperties = {
  certain: NO_NAMES,
  possible: NO_NAMES,
  substituted: NO_NAMES,
  rows: 1,
  lineage: undefined,
  isUnit: true,
};

/** A pipeline so far, and what is known of its rows. It is never changed: `pipe` gives a longer one. */
export class PipelineBuilder {
  constructor(
    readonly properties: RowProperties,
    private readonly last?: { readonly operator: PhysicalOperator; readonly input: PipelineBuilder },
  ) {}

  /** An empty pipeline, to be nested in this one. */
  branch(change: Partial<RowProperties> = {}): PipelineBuilder {
    return new PipelineBuilder(changed(this.properties, change));
  }

  pipe(operator: PhysicalOperator, change: Partial<RowProperties> = {}): PipelineBuilder {
    return new PipelineBuilder(changed(this.properties, change, false), { operator, input: this });
  }

  /** The same operators, with other knowledge of their rows. */
  assuming(change: Partial<RowProperties>): PipelineBuilder {
    return new PipelineBuilder(changed(this.properties, change), this.last);
  }

  build(): Pipeline {
    const stages: Stage[] = [];
    for (let builder: PipelineBuilder = this; builder.last; builder = builder.last.input) {
      stages.push({ operator: builder.last.operator, estimatedRows: builder.properties.rows });
    }
    return stages.reverse();
  }
}

/** Written out, since a spread would give its results many hidden classes, which slows all that reads them. */
function changed(known: RowProperties, change: Partial<RowProperties>, isUnit = known.isUnit): RowProperties {
  return {
    certain: change.certain ?? known.certain,
    possible: change.possible ?? known.possible,
    substituted: change.substituted ?? known.substituted,
    rows: change.rows ?? known.rows,
    lineage: 'lineage' in change ? change.lineage : known.lineage,
    isUnit: change.isUnit ?? isUnit,
  };
}
