/** As many as there are `--class-N` colours in the style sheet, besides 0 for a node with no class. */
export const CLASS_COLOURS = 8;

const colours = new Map<string, number>();

/** Classes take the colours in turn, so that the first few shown all differ. */
export function colourOf(classIri: string | undefined): number {
  if (classIri === undefined) return 0;
  const colour = colours.get(classIri) ?? (colours.size % CLASS_COLOURS) + 1;
  colours.set(classIri, colour);
  return colour;
}
