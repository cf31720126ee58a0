/** What can be read from a syntax tree without running it. */
import type { Expression, Module } from './ast.js';

/** The value of a number, with or without a sign. */
export function literalOf(expression: Expression): number | undefined {
  if (expression.kind === 'integer' || expression.kind === 'real') return expression.value;
  if (expression.kind !== 'unary' || !'+-'.includes(expression.operator)) return undefined;
  const operand = literalOf(expression.operand);
  return operand !== undefined && expression.operator === '-' ? -operand : operand;
}

/** The declared names of the parameters that the module passes to `$param_given`. */
export function namesTestedForGiven(module: Module): Set<string> {
  const names = new Set(module.testedForGiven);
  for (const item of module.items)
    if (item.kind === 'alias' && names.has(item.name)) names.add(item.target.name);
  return names;
}
