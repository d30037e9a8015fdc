import fc from 'fast-check';

export type Text = fc.Arbitrary<string>;

/** A template literal whose holes are random text. */
export function text(strings: TemplateStringsArray, ...holes: (Text | string)[]): Text {
  return fc.tuple(...holes.map(asText)).map((values) => String.raw({ raw: strings }, ...values));
}

/** Shrinks towards the first choice. A choice that is listed twice is twice as likely. */
export function either(...choices: (Text | string)[]): Text {
  return fc.oneof({ withCrossShrink: true }, ...choices.map(asText));
}

export function upTo(most: number, part: Text): Text {
  return fc.array(part, { maxLength: most }).map((parts) => parts.join(' '));
}

function asText(choice: Text | string): Text {
  return typeof choice === 'string' ? fc.constant(choice) : choice;
}
