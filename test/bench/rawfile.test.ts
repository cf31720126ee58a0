import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readRawfile } from '../../bench/decks/rawfile.js';
import { inScratchFolder } from '../../bench/harness/suite.js';

describe('readRawfile', () => {
  it.each([
    ['shorter', '', ' dims=1', 2],
    ['longer', ' dims=1', '', 1],
  ])("keeps the scale's length beside a %s vector of a script", async (_, scale, own, points) => {
    const header = `Title: t\nPlotname: p\nFlags: real\nNo. Points: 2\nVariables:\n\t0\ttime\ttime${scale}\n\t1\tv(own)\tvoltage${own}`;
    const [plot] = await inScratchFolder(async (folder) => {
      const path = join(folder, 'out.raw');
      writeFileSync(path, `${header}\nValues:\n0 0 5\n1 1 6\n`);
      return readRawfile(path);
    });
    expect(plot.points).toBe(points);
  });
});
