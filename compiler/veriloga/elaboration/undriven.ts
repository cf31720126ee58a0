/**
 * Removes the inner unknowns that nothing drives: those whose equations hold at any bias once they are all zero.
 * These are the nodes that a card leaves unused, which would make the matrix singular, and those of noise networks
 * in a model that is compiled without its noise.
 */
import type { NodeId } from '../../graph/graph.js';
import { termsOf, type Difference, type Equation, type System } from './equations.js';
import type { Run } from './run.js';
import { findZeros } from './zeros.js';

export function withoutUndriven(run: Run, system: System): System {
  const { portCount } = run.program.circuit;
  const connectedPorts = Math.min(run.job.options.connectedPorts ?? portCount, portCount);
  const undriven = new Set(system.equations.slice(connectedPorts).filter(({ noise }) => !noise));
  for (let count = Infinity; undriven.size < count;) {
    count = undriven.size;
    const isZero = findZeros(run.builder, (input) => {
      const ends = system.variables.get(input);
      return (
        !!ends &&
        (ends.plus === ends.minus || [ends.plus, ends.minus].every((each) => !each || undriven.has(each)))
      );
    });
    for (const equation of undriven)
      if (!termsOf(equation).every((node) => isZero[node])) undriven.delete(equation);
  }

  const kept = (equation: Equation | undefined): Equation | undefined =>
    equation && undriven.has(equation) ? undefined : equation;
  const variables = new Map<NodeId, Difference>();
  for (const [node, { plus, minus }] of system.variables)
    variables.set(node, { plus: kept(plus), minus: kept(minus) });

  // A port stays an unknown, with the equation that it is zero.
  const equations = system.equations.flatMap((equation, index): Equation[] => {
    if (!undriven.has(equation)) return [equation];
    if (index >= portCount) return [];
    const node = run.workspace.ownPotential(index);
    const grounded = { unknown: equation.unknown, currents: [{ node, negated: false }], charges: [] };
    variables.set(node, { plus: grounded, minus: undefined });
    return [grounded];
  });
  return { equations, variables };
}
