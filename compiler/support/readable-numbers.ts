/** Numbers for people to read, on the terminal and in reports. */

/** A whole number with its thousands marked; any other to four significant digits. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-3)) return value.toExponential(3);
  // The first use of a locale takes 10 ms, and most numbers are small counts.
  if (Number.isInteger(value) && size < 1000) return String(value);
  return value.toLocaleString(
    'en-US',
    size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 },
  );
}

const PREFIXES = ['a', 'f', 'p', 'n', 'u', 'm', '', 'k', 'M', 'G', 'T'];
const SMALLEST_PREFIX_EXPONENT = -18;

/** Such as `12.35 uA`. Past the prefixes, the exponent is written out. */
export function formatEngineering(value: number, unit = '', digits = 4): string {
  if (value === 0 || !Number.isFinite(value)) return `${value} ${unit}`.trimEnd();
  // Rounding comes first, so that 999.97 becomes 1.000 k and not 1000.
  const rounded = value.toExponential(digits - 1);
  const [mantissa, exponent] = rounded.split('e').map(Number);
  const group = Math.floor((exponent - SMALLEST_PREFIX_EXPONENT) / 3);
  const shift = exponent - SMALLEST_PREFIX_EXPONENT - 3 * group;
  if (group < 0 || group >= PREFIXES.length) return `${rounded} ${unit}`.trimEnd();
  return `${(mantissa * 10 ** shift).toFixed(Math.max(digits - 1 - shift, 0))} ${PREFIXES[group]}${unit}`.trimEnd();
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}
