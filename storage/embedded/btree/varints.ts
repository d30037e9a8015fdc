/** Integers as zigzag varints of their differences, which take a byte or two each in a sorted run. */

export const MAX_VARINT_LENGTH = 8;

/** Writes every `stride`th value from `start`, and gives the offset after them. */
export function writeDeltas(
  bytes: Uint8Array,
  offset: number,
  values: Float64Array,
  start: number,
  stride: number,
): number {
  let end = offset;
  let previous = 0;
  for (let index = start; index < values.length; index += stride) {
    end = writeDelta(bytes, end, values[index] - previous);
    previous = values[index];
  }
  return end;
}

export function writeDelta(bytes: Uint8Array, offset: number, delta: number): number {
  let end = offset;
  // Zigzag without a branch: signs are unpredictable, so a branch would cost more than all the rest.
  let small = (delta << 1) ^ (delta >> 31);
  if (Math.abs(delta) >= 2 ** 30) {
    let rest = delta < 0 ? -2 * delta - 1 : 2 * delta;
    for (; rest >= 2 ** 31; rest = Math.floor(rest / 128)) bytes[end++] = rest | 128;
    small = rest | 0;
  }
  for (; small >= 128; small >>>= 7) bytes[end++] = small | 128;
  bytes[end++] = small;
  return end;
}

/** Fills every `stride`th value from `start`, and gives the offset after their bytes. */
export function readDeltas(
  bytes: Uint8Array,
  offset: number,
  values: Float64Array,
  start: number,
  stride: number,
): number {
  let end = offset;
  let previous = 0;
  for (let index = start; index < values.length; index += stride) {
    // Up to four bytes are read as a small integer, and their sign without a branch.
    let byte = bytes[end++];
    let zigzag = byte & 127;
    for (let shift = 7; byte >= 128 && shift < 28; shift += 7) {
      byte = bytes[end++];
      zigzag |= (byte & 127) << shift;
    }
    previous += (zigzag >> 1) ^ -(zigzag & 1);
    for (let scale = 2 ** 27; byte >= 128; scale *= 128) {
      byte = bytes[end++];
      previous += (byte & 127) * (zigzag & 1 ? -scale : scale);
    }
    values[index] = previous;
  }
  return end;
}
