/**
 * Verilog-A's functions, lowered to the primitive operations. Each takes a `Simplifier` and its argument
 * nodes, folds constant arguments, and leaves its own derivative rule for the differentiator.
 */
export type { UnaryFunction } from './functions/arithmetic.js';
export {
  LIMEXP_KNEE,
  acosh,
  asinh,
  atanh,
  cosh,
  expm1,
  limexp,
  ln1p,
  log10,
  sinh,
  tanh,
} from './functions/exponentials.js';
export { hypot, pow } from './functions/powers.js';
export { ceil, integerDivide, integerModulo, realModulo, round, trunc } from './functions/rounding.js';
export { acos, asin, atan, atan2, cos, sin, tan } from './functions/trigonometric.js';
