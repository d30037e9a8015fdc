export interface Target {
  readonly what: string;
  readonly measured: string;
  readonly wanted: string;
  readonly isMet: boolean;
}

export interface ChartRow {
  readonly label: string;
  /** By system. */
  readonly milliseconds: ReadonlyMap<string, number>;
}

/** What one measurement adds to the report. */
export interface Findings {
  readonly title: string;
  /** The first row is the heading. */
  readonly table: readonly (readonly string[])[];
  readonly targets: readonly Target[];
  readonly notes?: readonly string[];
  /** Wrong answers and failures of ours, which fail the run as a missed target does not. */
  readonly faults?: readonly string[];
  readonly chart?: readonly ChartRow[];
}

export function atLeast(what: string, value: number, min: number, unit = '×'): Target {
  return { what, measured: figure(value) + unit, wanted: `at least ${min}${unit}`, isMet: value >= min };
}

export function atMost(what: string, value: number, max: number, unit = '×'): Target {
  return { what, measured: figure(value) + unit, wanted: `at most ${max}${unit}`, isMet: value <= max };
}

export function figure(value: number): string {
  return value.toLocaleString('en', value < 1000 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
}

export function progress(message: string): void {
  process.stderr.write(`[${Math.round(process.uptime())} s] ${message}\n`);
}
