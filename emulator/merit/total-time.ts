/** The time that every speedup and every choice of the faster machine rests on. */
import { formatNumber } from '../../compiler/support/readable-numbers.js';

export interface Timed {
  /** The FPGA's own time. */
  readonly seconds: number;
  /** All that the user waits for. A caller's figures may lack it, and `seconds` is then all there is. */
  readonly totalSeconds?: number;
}

export function totalSecondsOf({ seconds, totalSeconds = seconds }: Timed): number {
  return totalSeconds;
}

export interface Compared extends Timed {
  readonly cpuSeconds: number;
  /** The part of the total that no clock of the FPGA shortens. */
  readonly hostSeconds?: number;
}

/** The clock at which the same cycles would tie with the CPU. Null if the host's work alone takes as long. */
export function breakEvenMHz(run: Compared, clockMHz: number): number | null {
  const { cpuSeconds, hostSeconds = 0 } = run;
  return cpuSeconds > hostSeconds
    ? (clockMHz * (totalSecondsOf(run) - hostSeconds)) / (cpuSeconds - hostSeconds)
    : null;
}

export function describeBreakEven(run: Compared, clockMHz: number): string {
  const clock = breakEvenMHz(run, clockMHz);
  return clock === null
    ? "no clock breaks even, since the host's work alone takes as long as the CPU"
    : `it breaks even at ${formatNumber(Number(clock.toPrecision(3)))} MHz`;
}
