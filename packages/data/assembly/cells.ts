// The cells of one row of delimited text, and the value of each that is a bare number. The twin is in
// formats/cell-index.ts. Addresses are in bytes.

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_E = 101;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);

/**
 * Writes the start of each cell, plus `shift`, and then that of the next row. Gives the number of cells, or 0 if the row
 * runs to `end`, where there must be a line feed.
 */
export function indexRow(at: usize, end: usize, delimiter: u32, shift: u32, starts: usize, numbers: usize): i32 {
  for (let cells = 0; ;) {
    store<u32>(starts + 4 * cells, u32(at) + shift);
    const first = at + usize(load<u8>(at) === MINUS);
    let i = first;
    let digits: u64 = 0;
    let digit: u32;
    for (; (digit = u32(load<u8>(i)) - ZERO) < 10; i++) digits = 10 * digits + digit;
    let count = i32(i - first);
    let decimals = 0;
    let significant = count;
    if (load<u8>(i) === POINT) {
      const point = ++i;
      if (digits === 0 && count === 1) while (load<u8>(i) === ZERO) i++;
      significant -= i32(i - point);
      for (; (digit = u32(load<u8>(i)) - ZERO) < 10; i++) digits = 10 * digits + digit;
      decimals = i32(i - point);
      count += decimals;
      significant += decimals;
    }
    if ((load<u8>(i) | 32) === LETTER_E && load<u8>(i, 1) === MINUS) {
      const last = i + 2 + usize(load<u8>(i, 2) === ZERO);
      if ((digit = u32(load<u8>(last)) - ZERO) < 10) {
        decimals += digit;
        i = last + 1;
      }
    }
    let value: f64 = NaN;
    if (!endsCell(load<u8>(i), delimiter)) i = cellEnd(at, end, delimiter);
    else if (count > 0 && significant <= 19 && decimals <= 22)
      value = quotient(digits, load<f64>(POWERS_OF_TEN + 8 * decimals));
    store<f64>(numbers + 8 * cells++, first > at ? -value : value);
    if (i + 1 >= end) return 0;
    at = i + 1;
    if (load<u8>(i) === delimiter) continue;
    store<u32>(starts + 4 * cells, u32(at) + shift + u32(load<u8>(i) === RETURN && load<u8>(at) === LINE_FEED));
    return cells;
  }
}

function endsCell(byte: u32, delimiter: u32): bool {
  return byte === delimiter || byte === LINE_FEED || byte === RETURN;
}

function cellEnd(at: usize, end: usize, delimiter: u32): usize {
  while (load<u8>(at) === SPACE || (load<u8>(at) === TAB && delimiter !== TAB)) at++;
  while (at < end && load<u8>(at) === QUOTE) {
    do at++;
    while (at < end && load<u8>(at) !== QUOTE);
    at++;
  }
  while (at < end && !endsCell(load<u8>(at), delimiter)) at++;
  return at;
}

/** Correctly rounded, or NaN if it is too near a tie to tell. The remainder is exact by Dekker's (1971) product. */
function quotient(digits: u64, power: f64): f64 {
  if (digits >> 53 === 0) return f64(i64(digits)) / power;
  const high = f64(digits);
  const first = high / power;
  const product = first * power;
  const a = upperHalf(first);
  const b = upperHalf(power);
  const error = a * b - product + a * (power - b) + (first - a) * b + (first - a) * (power - b);
  const rest = (high - product - error + f64(i64(digits - u64(high)))) / power;
  const value = first + rest * (1 + 1e-9);
  return value === first + rest * (1 - 1e-9) ? value : NaN;
}

function upperHalf(value: f64): f64 {
  const scaled = 134217729 * value;
  return scaled - (scaled - value);
}
