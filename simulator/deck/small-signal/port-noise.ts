/** The noise of a network as its ports see it. */
import { complex, conjugate, minus, modulus, over, plus, times, type Complex } from '../../solver/complex.js';
import { densityAt, type NoiseSource } from './noise-sources.js';
import { dotProduct, portMatrix, type PortMatrix } from './port-matrices.js';
import { weightedSum, type Phasors } from './system.js';

/**
 * The correlations of the noise currents into the shorted ports. `responses` are the adjoint solutions for each port's
 * current, which flows through its `ohms`; shorted, the currents are `1 + Y·Z0` times those.
 */
export function noiseCorrelations(
  sources: readonly NoiseSource[],
  frequency: number,
  responses: readonly Phasors[],
  admittances: PortMatrix,
  ohms: readonly number[],
): PortMatrix {
  const shorting = portMatrix(ohms.length, (row, column) =>
    plus(complex(Number(row === column)), times(admittances[row][column], complex(ohms[column]))),
  );
  const currents = sources.map((source) => {
    const amplitude = complex(Math.sqrt(densityAt(source, frequency)));
    const loaded = responses.map((each) => times(amplitude, weightedSum(each, source.rows)));
    return shorting.map((row) => dotProduct(row, loaded));
  });
  return portMatrix(ohms.length, (row, column) =>
    currents.reduce((sum, each) => plus(sum, times(each[row], conjugate(each[column]))), complex(0)),
  );
}

export const TWO_PORT_FIGURES = { nf: 'dB', nfmin: 'dB', rn: 'Ω', sopt: '' };

/** In the order of `TWO_PORT_FIGURES`, for a source of `ohms` at the first port whose noise is `thermal` for each siemens. */
export function twoPortFigures(
  correlations: PortMatrix,
  admittances: PortMatrix,
  ohms: number,
  thermal: number,
): Complex[] {
  const [[inputNoise, shared], [, outputNoise]] = correlations;
  const [[y11], [y21]] = admittances;
  if (inputNoise.re + outputNoise.re === 0) return [0, 0, 0, 0].map((value) => complex(value));
  // The noise as a voltage at the input, a current that follows it by `correlated`, and a current of its own.
  const resistance = outputNoise.re / thermal / modulus(y21) ** 2;
  const following = times(over(shared, outputNoise), y21);
  const correlated = minus(y11, following);
  const conductance = Math.max(0, inputNoise.re / thermal - resistance * modulus(following) ** 2);
  const best = complex(Math.sqrt(correlated.re ** 2 + conductance / resistance), -correlated.im);
  const decibelsAt = (source: Complex): Complex =>
    complex(
      10 * Math.log10(1 + (conductance + resistance * modulus(plus(source, correlated)) ** 2) / source.re),
    );
  const matched = complex(1 / ohms);
  const least = complex(10 * Math.log10(1 + 2 * resistance * (correlated.re + best.re)));
  return [decibelsAt(matched), least, complex(resistance), over(minus(matched, best), plus(matched, best))];
}
