/** How much of a chip's arithmetic a run kept busy. */
import { sumOf } from '../../compiler/chip/depths.js';
import { hasWork, operationsIn } from '../../compiler/chip/jobs.js';
import type { ChipReport } from '../../compiler/chip/report.js';
import type { Operator } from '../../compiler/control/program.js';
import type { ChipEngine } from './engine.js';

/** A mesh PE has an adder, a multiplier and a divider. A stamp lane has the first two. */
const [MESH_PE_OPERATORS, LANE_OPERATORS] = [3, 2];

function operationsOf(operator: Operator): number {
  if (operator.kind === 'stream')
    return hasWork(operator) ? operator.count * operationsIn(operator.graph) : 0;
  if (operator.kind === 'solve') return 0;
  // A product for each term, and an addition for each but the first of its sum.
  const { starts, sources } = operator;
  return 2 * sources.length - starts.filter((start, sum) => start < starts[sum + 1]).length;
}

/** The control program's operations, as the kernel does them too, over all of the chip's operators × `cycles`. */
export function utilizationOf(
  { program, chipVisits: visits, ledger }: ChipEngine,
  chip: ChipReport,
  cycles: number,
): number {
  const operations = program.control.states.reduce(
    (sum, { phases, decision }, state) =>
      sum +
      visits[state] * (sumOf(phases.flat(), operationsOf) + (decision ? operationsIn(decision.graph) : 0)),
    ledger.solveOperations,
  );
  const operators =
    chip.usedPes + chip.controllerPes + MESH_PE_OPERATORS * chip.meshPes + LANE_OPERATORS * chip.lanes;
  return cycles > 0 ? operations / (operators * cycles) : 0;
}
