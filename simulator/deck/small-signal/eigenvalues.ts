/** The eigenvalues of a dense real matrix: balancing, reduction to Hessenberg form by elimination, and QR. */
import { conjugate, minus, modulus, type Complex } from '../../solver/complex.js';
import { hessenbergEigenvalues } from '../stability/hessenberg.js';

/** Scales by powers of two until each row is about as large as its column. */
function balance(rows: Float64Array[]): void {
  for (let isBalanced = false; !isBalanced;) {
    isBalanced = true;
    rows.forEach((own, index) => {
      let [across, down] = [0, 0];
      for (let other = 0; other < rows.length; other++) {
        if (other === index) continue;
        across += Math.abs(own[other]);
        down += Math.abs(rows[other][index]);
      }
      const factor = 2 ** Math.round(Math.log2(across / down) / 2);
      if (!(down * factor + across / factor < 0.9 * (down + across))) return;
      isBalanced = false;
      for (let other = 0; other < rows.length; other++) {
        own[other] /= factor;
        rows[other][index] *= factor;
      }
    });
  }
}

function reduceToHessenberg(rows: Float64Array[]): void {
  for (let step = 1; step < rows.length - 1; step++) {
    let best = step;
    for (let row = step; row < rows.length; row++)
      if (Math.abs(rows[row][step - 1]) > Math.abs(rows[best][step - 1])) best = row;
    [rows[step], rows[best]] = [rows[best], rows[step]];
    for (const row of rows) [row[step], row[best]] = [row[best], row[step]];
    const pivot = rows[step];
    for (let below = step + 1; below < rows.length; below++) {
      const own = rows[below];
      if (own[step - 1] === 0) continue;
      const factor = own[step - 1] / pivot[step - 1];
      own[step - 1] = 0;
      for (let column = step; column < own.length; column++) own[column] -= factor * pivot[column];
      for (const row of rows) row[step] += factor * row[below];
    }
  }
}

/** Complex arithmetic leaves real values a little off the axis, and pairs not quite conjugate. */
function symmetric(values: readonly Complex[]): Complex[] {
  const result: Complex[] = [];
  const rest = [...values];
  for (let value; (value = rest.pop());) {
    const mirror = conjugate(value);
    const distances = rest.map((other) => modulus(minus(other, mirror)));
    const nearest = distances.indexOf(Math.min(...distances));
    if (!(distances[nearest] < Math.abs(value.im))) result.push({ re: value.re, im: 0 });
    else {
      result.push(value, mirror);
      rest.splice(nearest, 1);
    }
  }
  return result;
}

/** It destroys the matrix. */
export function eigenvaluesOf(rows: Float64Array[]): Complex[] {
  balance(rows);
  reduceToHessenberg(rows);
  const entries = new Float64Array(rows.length ** 2);
  rows.forEach((row, index) => entries.set(row, index * rows.length));
  return symmetric(hessenbergEigenvalues(entries, rows.length));
}
