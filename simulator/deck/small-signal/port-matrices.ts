/** Small dense complex matrices, with a row and a column for each port. */
import { complex, minus, modulus, over, plus, times, type Complex } from '../../solver/complex.js';

export type PortMatrix = readonly (readonly Complex[])[];

export function portMatrix(size: number, entryAt: (row: number, column: number) => Complex): Complex[][] {
  return Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) => entryAt(row, column)),
  );
}

export function dotProduct(first: readonly Complex[], second: readonly Complex[]): Complex {
  return first.reduce((sum, entry, at) => plus(sum, times(entry, second[at])), complex(0));
}

/** `numerator · denominator⁻¹`, by Gauss-Jordan elimination on columns. It is not finite if there is no inverse. */
export function quotient(numerator: PortMatrix, denominator: PortMatrix): PortMatrix {
  const size = numerator.length;
  const columns = numerator.map((_, column) => [...denominator, ...numerator].map((row) => row[column]));
  for (let step = 0; step < size; step++) {
    const sizes = columns.map((column, at) => (at < step ? -1 : modulus(column[step]) || 0));
    const best = sizes.indexOf(Math.max(...sizes));
    const pivot = columns[best].map((entry) => over(entry, columns[best][step]));
    columns[best] = columns[step];
    columns.forEach((own, at) => {
      columns[at] = at === step ? pivot : own.map((entry, row) => minus(entry, times(own[step], pivot[row])));
    });
  }
  return portMatrix(size, (row, column) => columns[column][size + row]);
}
