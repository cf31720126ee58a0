/** The analysis of a matrix: match, split into blocks, order, pivot, unroll, and check by solving. */
import { criticalPath } from '../graph/critical-path.js';
import type { Graph } from '../graph/graph.js';
import { interpret } from '../graph/interpret.js';
import { DEFAULT_LATENCIES } from '../machine/units.js';
import { CheckFailure, InputError } from '../support/diagnostics.js';
import { MAX_BACKWARD_ERROR, graphInputs, probeRightHandSides, worstBackwardError } from './accuracy.js';
import { checkAnalysisInput } from './checks.js';
import { GraphTooLargeError, MAX_LU_GRAPH_NODES, SingularMatrixError } from './errors.js';
import { hasValues, type SparseMatrix } from './matrix.js';
import { NumericLu } from './numeric.js';
import { choosePivots, type ChosenPivots, type PivotRule, type PivotSettings } from './pivots.js';
import type { AnalysisOptions, FactorPlan, LuPlan } from './plan.js';
import { withTransit } from './predict.js';
import type { LuLatency } from './unroll/emitter.js';
import { pairableSteps } from './unroll/pairing.js';
import { unroll } from './unroll/unroll.js';

const DEFAULT_PES = 25;

/** From the rule that keeps the ordering's sparsity best to plain partial pivoting. */
const PIVOT_RULES: readonly PivotRule[] = [
  { threshold: 0.001, diagonalBonus: 100 },
  { threshold: 0.01, diagonalBonus: 10 },
  { threshold: 0.1, diagonalBonus: 2 },
  { threshold: 1, diagonalBonus: 1 },
];

/** The probes must pass with this much to spare, since other right-hand sides will follow. */
const SAFETY_MARGIN = 20;

/** Throws `SingularMatrixError` or `GraphTooLargeError`, both of them `InputError`s. */
export function analyze(matrix: SparseMatrix, options: AnalysisOptions = {}): LuPlan {
  const { graph: kind = 'shallow', latency = DEFAULT_LATENCIES, maxNodes = MAX_LU_GRAPH_NODES } = options;
  return planAccurately(matrix, options, maxNodes, ({ plan, numeric }) => {
    const pairable = pairableSteps(plan.factors, latency, options.pes ?? DEFAULT_PES, numeric?.pivots);
    const { graph, ...counts } = unroll(matrix, plan.factors, {
      kind,
      guard: options.guard ?? 'growth',
      latency: withTransit(latency),
      pairable,
    });
    if (graph.size > maxNodes) throw new GraphTooLargeError(graph.size, maxNodes);
    const figures = { ...plan.figures, ...counts, criticalPathCycles: criticalPathCycles(graph, latency) };
    return {
      plan: { ...plan, kind, graph, figures },
      solverFor: (values) => (rhs) => interpret(graph, graphInputs(values, rhs)),
    };
  });
}

/** The same analysis with no graph and no limit on size. Unless told otherwise, it orders for one PE. */
export function analyzeFactors(matrix: SparseMatrix, options: AnalysisOptions = {}): FactorPlan {
  return planAccurately(matrix, { ...options, pes: options.pes ?? 1 }, Infinity, ({ plan, numeric }) => ({
    plan,
    solverFor: (values) => {
      const factored = numeric ?? new NumericLu(plan.factors).refactor(values);
      return (rhs) => factored.solve(rhs);
    },
  }));
}

interface Realized<Plan> {
  readonly plan: Plan;
  readonly solverFor: (values: Float64Array) => (rhs: ArrayLike<number>) => Float64Array;
}

function planAccurately<Plan extends FactorPlan>(
  matrix: SparseMatrix,
  options: AnalysisOptions,
  maxNodes: number,
  realize: (chosen: ChosenPivots) => Realized<Plan>,
): Plan {
  checkAnalysisInput(matrix, options);
  const settings: PivotSettings = {
    latency: options.latency ?? DEFAULT_LATENCIES,
    pes: options.pes ?? DEFAULT_PES,
    seed: options.seed ?? 1,
    effort: options.graph === 'klu' ? 0 : (options.effort ?? 1),
    ordering: options.ordering,
    maxNodes,
  };
  const rules = rulesFrom(options.pivotThreshold ?? PIVOT_RULES[0].threshold);
  if (!hasValues(matrix)) return realize(choosePivots(matrix, rules[0], settings)).plan;
  const probes = [...probeRightHandSides(matrix), ...(options.rhs ? [options.rhs] : [])];
  return firstAccurate(rules, (rule) => {
    const { plan, solverFor } = realize(choosePivots(matrix, rule, settings));
    const backwardError = worstBackwardError(matrix, probes, solverFor(matrix.values));
    return { ...plan, figures: { ...plan.figures, backwardError } };
  });
}

/** Tightens the rule until a plan solves accurately. A loose rule's growth can also pass for singularity. */
function firstAccurate<Plan extends FactorPlan>(
  rules: PivotRule[],
  attempt: (rule: PivotRule) => Plan,
): Plan {
  let best: Plan | undefined;
  let leastError = Infinity;
  let refusal: InputError | undefined;
  for (const rule of rules) {
    try {
      const plan = attempt(rule);
      const { backwardError = Infinity } = plan.figures;
      if (backwardError < leastError) [best, leastError] = [plan, backwardError];
      if (leastError <= MAX_BACKWARD_ERROR / SAFETY_MARGIN) break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal = error;
      if (!(error instanceof SingularMatrixError && error.kind === 'numerical')) break;
    }
  }
  if (best && leastError <= MAX_BACKWARD_ERROR) return best;
  const outcome = best ? `leaves a backward error of ${leastError.toExponential(1)}` : 'overflows';
  throw refusal ?? new CheckFailure(`even with partial pivoting, solving with this matrix ${outcome}`);
}

function rulesFrom(threshold: number): PivotRule[] {
  const { diagonalBonus } = PIVOT_RULES.findLast((rule) => rule.threshold <= threshold) ?? PIVOT_RULES[0];
  return [{ threshold, diagonalBonus }, ...PIVOT_RULES.filter((rule) => rule.threshold > threshold)];
}

/** The longest path through an LU graph, in operator latency alone. */
export function criticalPathCycles(graph: Graph, { add, multiply, divide }: LuLatency): number {
  return criticalPath(graph, { add, multiply, divide });
}
