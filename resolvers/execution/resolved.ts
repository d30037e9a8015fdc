/** An object whose selected fields have all been resolved. It is what the server's executor sees as a source. */
export class Resolved {
  constructor(
    readonly typeName: string,
    /** For each response key, a value for each object at this place in the response. */
    private readonly columns: ReadonlyMap<string, readonly unknown[]>,
    private readonly row: number,
  ) {}

  read(responseKey: string): unknown {
    return this.columns.get(responseKey)?.[this.row];
  }
}
