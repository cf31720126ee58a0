/** Waveforms as CSV (RFC 4180): a row of names, then a row for each point, with every bit of each value. */
import { extname } from 'node:path';
import { OutputFile, type WaveformFiles } from './output-file.js';
import { hasScale, type Plot } from './sink.js';

function columnNames({ variables, complex }: Plot): string[] {
  return variables.flatMap(({ name, type }) =>
    complex && type !== 'frequency' ? [`real(${name})`, `imag(${name})`] : [name],
  );
}

/** A name starts with a letter, so no spreadsheet takes it for a formula. */
function quoted(name: string): string {
  return /[",;\s]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
}

/** Plots differ in their columns, so after `out.csv` they go to `out.2.tran.csv` and so on. */
export function openCsv(path: string): WaveformFiles {
  const files = [new OutputFile(path)];
  let [plotCount, hasComplexScale] = [0, false];
  return {
    begin(plot) {
      if (++plotCount > 1) {
        const extension = extname(path);
        const stem = path.slice(0, path.length - extension.length);
        files.push(new OutputFile(`${stem}.${plotCount}.${plot.analysis.kind}${extension}`));
      }
      hasComplexScale = plot.complex && hasScale(plot);
      files[files.length - 1].appendText(`${columnNames(plot).map(quoted).join(',')}\n`);
    },
    point(values) {
      // The frequency has no imaginary part.
      const row = hasComplexScale ? values.filter((_, word) => word !== 1) : values;
      files[files.length - 1].appendText(`${row.join(',')}\n`);
    },
    end: () => undefined,
    close: () => files.flatMap((file) => file.close()),
  };
}
