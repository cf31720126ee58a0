/** The solve operator for matrices too large for straight-line code. */
import type { SolveOperator, Vector } from '../../../compiler/control/program.js';
import type { Graph } from '../../../compiler/graph/graph.js';
import { DEFAULT_LATENCIES } from '../../../compiler/machine/units.js';
import { NumericLu, guardOf, type FactorPlan } from '../../../compiler/sparse/index.js';
import { unroll } from '../../../compiler/sparse/unroll/unroll.js';
import { compileTableKernel, type TableKernel } from '../../kernel/index.js';

export type Solve = () => void;

function viewOf(memory: Float64Array, { address, length }: Vector): Float64Array {
  return memory.subarray(address, address + length);
}

/** A graph is run and then timed. A kernel keeps nothing between runs, so both can use the same. */
const kernels = new WeakMap<Graph, TableKernel>();

export function tableSolve(
  { system, solution, guard }: SolveOperator,
  memory: Float64Array,
  graph: Graph,
): Solve {
  const kernel = kernels.get(graph) ?? compileTableKernel(graph);
  kernels.set(graph, kernel);
  const { inputs, outputs, run } = kernel;
  const [values, unknowns] = [viewOf(memory, system), outputs.subarray(0, solution.length)];
  return () => {
    inputs.set(values);
    run();
    memory.set(unknowns, solution.address);
    memory[guard.address] = outputs[solution.length];
  };
}

/** It costs nothing to prepare, and its memory grows with the fill and not with the operations. */
function loopSolve(operator: SolveOperator, memory: Float64Array, { factors }: FactorPlan): Solve {
  const numeric = new NumericLu(factors);
  const [values, solution] = [viewOf(memory, operator.system), viewOf(memory, operator.solution)];
  const rhs = values.subarray(operator.pattern.rows.length);
  return () => {
    numeric.refactor(values).solve(rhs, solution);
    memory[operator.guard.address] = guardOf(factors, values, numeric.pivots);
  };
}

/** About as many solves by the loops as it takes to build a table, which is then several times faster. */
const SOLVES_BEFORE_TABLE = 120;
const MOST_TABLE_OPERATIONS = 2e6;

/** Starts on the loops, and changes to a table if the pivots last. Both give the same solution. */
export function adaptiveSolve(operator: SolveOperator, memory: Float64Array, plan: FactorPlan): Solve {
  let solve = loopSolve(operator, memory, plan);
  let count = 0;
  if (plan.figures.thesisOperations > MOST_TABLE_OPERATIONS) return solve;
  return () => {
    if (++count === SOLVES_BEFORE_TABLE) {
      const pairable = new Uint8Array(operator.pattern.size);
      const { graph } = unroll(operator.pattern, plan.factors, {
        kind: 'klu',
        guard: 'growth',
        latency: DEFAULT_LATENCIES,
        pairable,
      });
      solve = tableSolve(operator, memory, graph);
    }
    solve();
  };
}
