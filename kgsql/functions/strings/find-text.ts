/** V8 searches in linear time for up to this many characters, and beyond that may take quadratic time. */
const MAX_NATIVE_SEARCH_LENGTH = 250;

/** As `indexOf`, in linear time whatever the strings are, by Knuth, Morris and Pratt's method. */
export function findText(text: string, sought: string): number {
  if (sought.length <= MAX_NATIVE_SEARCH_LENGTH || sought.length >= text.length) return text.indexOf(sought);
  // For each prefix of what is sought, the length of its longest proper prefix that is also its suffix.
  const borders = new Uint32Array(sought.length);
  const extend = (matched: number, unit: number): number => {
    let length = matched;
    while (length > 0 && sought.charCodeAt(length) !== unit) length = borders[length - 1];
    return sought.charCodeAt(length) === unit ? length + 1 : 0;
  };
  for (let index = 1; index < sought.length; index++)
    borders[index] = extend(borders[index - 1], sought.charCodeAt(index));
  let matched = 0;
  for (let index = 0; index < text.length; index++) {
    matched = extend(matched, text.charCodeAt(index));
    if (matched === sought.length) return index + 1 - matched;
  }
  return -1;
}
