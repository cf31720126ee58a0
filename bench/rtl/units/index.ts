/** The floating-point units: correctness on many vectors, and size and depth under Yosys. */
import { OPERATOR_KINDS, type OperatorKind } from '../../../compiler/graph/operations.js';
import { OPERATOR_UNITS } from '../../../compiler/machine/units.js';
import { libraryDesign } from '../../../rtl/tools/design.js';
import { synthesize, type Family, type SynthesisReport } from '../../../rtl/tools/synthesize.js';
import type { Suite } from '../../harness/suite.js';
import { buildUnitHarness, type UnitCheck } from './harness.js';

/** FloPoCo's published Virtex-6 LUTs for binary64 without subnormals. */
const FLOPOCO_LUTS: Partial<Record<OperatorKind, number>> = {
  add: 957,
  multiply: 679,
  divide: 3462,
  exp: 2055,
  log: 2214,
};

export interface UnitVectorRow extends UnitCheck {
  readonly kind: OperatorKind;
  /** Measured in the simulation. */
  readonly latency: number;
  /** Making the vectors, simulating and comparing. */
  readonly seconds: number;
}

export interface UnitSynthesisRow extends SynthesisReport {
  readonly kind: OperatorKind;
  readonly flopocoLuts: number | undefined;
}

/** Runs `vectors` seeded vectors through each unit under Verilator. */
export async function runUnitVectors(
  vectors: number,
  kinds: readonly OperatorKind[] = OPERATOR_KINDS,
  seed = 1,
): Promise<UnitVectorRow[]> {
  const harness = await buildUnitHarness('verilator', kinds, { effort: 'fast' });
  try {
    const rows: UnitVectorRow[] = [];
    for (const kind of kinds) {
      const latency = await harness.measureLatency(kind);
      const start = performance.now();
      const check = await harness.check(kind, vectors, seed);
      rows.push({ kind, latency, ...check, seconds: (performance.now() - start) / 1000 });
    }
    return rows;
  } finally {
    await harness.dispose();
  }
}

/** Synthesizes each unit alone, flattened, with `enable` high. */
export async function synthesizeUnits(
  kinds: readonly OperatorKind[] = OPERATOR_KINDS,
  family: Family = 'xc6v',
): Promise<UnitSynthesisRow[]> {
  const rows: UnitSynthesisRow[] = [];
  for (const kind of kinds) {
    const report = await synthesize(libraryDesign(OPERATOR_UNITS[kind].module), {
      family,
      tie: { enable: 1 },
    });
    rows.push({ kind, ...report, flopocoLuts: FLOPOCO_LUTS[kind] });
  }
  return rows;
}

export const vectorsSuite: Suite = {
  summary: 'ten million vectors through each floating-point unit in Verilator',
  isDefault: false,
  async run() {
    const rows = (await runUnitVectors(1e7)).map(({ kind, latency, vectors, mismatches }) => ({
      kind,
      latency,
      vectors,
      mismatches,
    }));
    return [{ title: 'Counted', rows }];
  },
};

export const unitsSuite: Suite = {
  summary: "each floating-point unit's cells and depth under Yosys",
  isDefault: false,
  async run() {
    const rows = (await synthesizeUnits()).map(
      ({ kind, luts, flipFlops, dsps, blockRams, depth, flopocoLuts }) => ({
        kind,
        luts,
        flipFlops,
        dsps,
        blockRams,
        'LUT levels': depth.deepest.lutLevels,
        'longest carry': depth.longestCarry.carryCells,
        'LUTs/FloPoCo': flopocoLuts && luts / flopocoLuts,
      }),
    );
    return [{ title: 'Synthesized', rows }];
  },
};
