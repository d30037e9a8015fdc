/** Up to here a power of ten is a double with no rounding. */
const EXACT_POWERS = 22;
const POWERS = Array.from({ length: 64 }, (_, exponent) => 10n ** BigInt(exponent));
const DOUBLE_POWERS = POWERS.slice(0, EXACT_POWERS + 1).map(Number);
const FEW_DIGITS = 40;
const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** An exact number, `units / 10 ** scale`. It uses `bigint`, which is quicker than the libraries' arrays of digits. */
export class Decimal {
  static readonly ZERO = new Decimal(0n);
  static readonly #HALF = new Decimal(5n, 1);

  /** The scale is not negative. */
  constructor(
    private readonly units: bigint,
    private readonly scale = 0,
  ) {}

  /** Reads digits with an optional sign, point and exponent. */
  static parse(text: string): Decimal {
    const mark = text.indexOf('e');
    const mantissa = mark < 0 ? text : text.slice(0, mark);
    const point = mantissa.indexOf('.');
    const fraction = point < 0 ? '' : withoutTrailingZeros(mantissa.slice(point + 1));
    const digits = point < 0 ? mantissa : mantissa.slice(0, point) + fraction;
    const units = digits === '-' || digits === '+' ? 0n : BigInt(digits);
    return scaled(units, fraction.length - (mark < 0 ? 0 : Number(text.slice(mark + 1))));
  }

  get isZero(): boolean {
    return this.units === 0n;
  }

  /** -1, 0 or 1. */
  get sign(): number {
    return Number(this.units > 0n) - Number(this.units < 0n);
  }

  /** About how many digits it has when written out in full. A short one counts as `FEW_DIGITS`. */
  get length(): number {
    const size = absolute(this.units);
    const digits = size < POWERS[FEW_DIGITS] ? FEW_DIGITS : Math.floor(size.toString(16).length * Math.log10(16));
    return Math.max(digits, this.scale + 1);
  }

  plus(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.#unitsAt(scale) + other.#unitsAt(scale), scale);
  }

  minus(other: Decimal): Decimal {
    return this.plus(other.negated());
  }

  times(other: Decimal): Decimal {
    return new Decimal(this.units * other.units, this.scale + other.scale);
  }

  /** Exact if the quotient ends. Otherwise it has so many places after any leading zeros. The divisor is not zero. */
  dividedBy(divisor: Decimal, places: number): Decimal {
    const shift = this.scale - divisor.scale;
    const twos = multiplicity(divisor.units, 2n);
    const fives = multiplicity(divisor.units, 5n);
    // A quotient that ends does so once these factors of the divisor are used up.
    const ending = Math.max(twos, fives);
    const widened = this.units * power(ending);
    if (widened % divisor.units === 0n) return scaled(widened / divisor.units, shift + ending);

    const scale = places + Math.max(0, divisor.#magnitude() - this.#magnitude());
    const doubled =
      (2n * this.units * power(Math.max(0, scale - shift))) / (divisor.units * power(Math.max(0, shift - scale)));
    return new Decimal((doubled + (doubled < 0n ? -1n : 1n)) / 2n, scale);
  }

  negated(): Decimal {
    return new Decimal(-this.units, this.scale);
  }

  absolute(): Decimal {
    return new Decimal(absolute(this.units), this.scale);
  }

  truncated(): Decimal {
    return new Decimal(this.toBigInt());
  }

  /** A half goes towards positive infinity. */
  rounded(): Decimal {
    return this.plus(Decimal.#HALF).floor();
  }

  floor(): Decimal {
    const isBelow = this.units % power(this.scale) < 0n;
    return new Decimal(this.units / power(this.scale) - BigInt(isBelow));
  }

  compare(other: Decimal): number {
    return this.minus(other).sign;
  }

  /** The whole part. */
  toBigInt(): bigint {
    return this.units / power(this.scale);
  }

  /** The nearest double. */
  toNumber(): number {
    const { units, scale } = this;
    const isExact = scale <= EXACT_POWERS && absolute(units) <= SAFE;
    return isExact ? Number(units) / DOUBLE_POWERS[scale] : Number(`${units}e-${scale}`);
  }

  /** With no exponent, and no needless zero or point. */
  toString(): string {
    const digits = String(absolute(this.units)).padStart(this.scale + 1, '0');
    const point = digits.length - this.scale;
    const fraction = withoutTrailingZeros(digits.slice(point));
    return `${this.units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
  }

  #unitsAt(scale: number): bigint {
    return scale === this.scale ? this.units : this.units * power(scale - this.scale);
  }

  #magnitude(): number {
    return String(absolute(this.units)).length - this.scale;
  }
}

/** A regular expression would take quadratic time over a long run of zeros. */
export function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (end > 0 && digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

function scaled(units: bigint, scale: number): Decimal {
  return scale < 0 ? new Decimal(units * power(-scale)) : new Decimal(units, scale);
}

function power(exponent: number): bigint {
  return POWERS[exponent] ?? 10n ** BigInt(exponent);
}

function absolute(integer: bigint): bigint {
  return integer < 0n ? -integer : integer;
}

function multiplicity(integer: bigint, factor: bigint): number {
  let count = 0;
  for (let rest = integer; rest % factor === 0n; rest /= factor) count++;
  return count;
}
