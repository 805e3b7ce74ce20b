import { power } from "./special-functions.js";

/** A seeded stream of random numbers. Randomness is always a parameter, so that every result can be repeated. */
export interface Random {
  /** Uniform on the open interval (0, 1). */
  uniform(): number;
  /** Uniform on 0, 1, ..., `count` - 1. */
  integer(count: number): number;
  normal(): number;
  /** Gamma with unit scale; twice `gamma(nu / 2)` is chi-squared. */
  gamma(shape: number): number;
}

/** MurmurHash3's finaliser: every bit of the input reaches every bit of the output. */
function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/** A seed for one labelled task, such as a date, that does not depend on what else was drawn. */
export function deriveSeed(seed: number, ...labels: readonly (string | number)[]): number {
  const text = [seed, ...labels].join("\u0000");
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = scramble(hash ^ text.charCodeAt(i));
  return hash >>> 0;
}

export function seededRandom(seed: number): Random {
  return new Xoshiro(seed);
}

/** Blackman and Vigna's xoshiro128**. */
class Xoshiro implements Random {
  readonly #state: Int32Array;
  #spareNormal = NaN;

  constructor(seed: number) {
    this.#state = new Int32Array(4).map((_, word) => deriveSeed(seed, word));
  }

  uniform(): number {
    const s = this.#state;
    const product = Math.imul(s[1], 5);
    const bits = Math.imul((product << 7) | (product >>> 25), 9) >>> 0;
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return (bits + 0.5) / 4294967296;
  }

  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Marsaglia's polar method, which gives two at a time. */
  normal(): number {
    const spare = this.#spareNormal;
    this.#spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.#spareNormal = y * factor;
      return x * factor;
    }
  }

  /** Marsaglia and Tsang (2000). */
  gamma(shape: number): number {
    if (!(shape > 0)) throw new RangeError(`A gamma shape must be positive, not ${shape}.`);
    if (shape < 1) return this.gamma(shape + 1) * power(this.uniform(), 1 / shape);
    const d = shape - 1 / 3;
    for (;;) {
      const z = this.normal();
      const root = 1 + z / Math.sqrt(9 * d);
      const cube = root * root * root;
      if (cube > 0 && Math.log(this.uniform()) < 0.5 * z * z + d - d * cube + d * Math.log(cube)) return d * cube;
    }
  }
}
