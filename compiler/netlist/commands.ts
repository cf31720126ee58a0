/** What a deck asks for: its analyses and outputs, and its script. */
import { definitionsOn } from '../spice/definitions.js';
import type { Definition, Scope } from '../spice/expressions/scope.js';
import { placeIn, type LogicalLine } from '../spice/lines.js';
import type { Statement } from '../spice/statements.js';
import { InputError, type Place, type Warn } from '../support/diagnostics.js';
import { readAnalysis } from './analyses.js';
import { isAnalysisKind } from './analysis-kinds.js';
import type { Analysis, Deck, PrintRequest } from './deck.js';
import { ACCESS } from './measures/formula.js';
import { isMeasureCommand, measuredVariables, readMeasures } from './measures/index.js';
import { isSettingCommand } from './options.js';
import { readPrint, readProbe, readSaves, type OutputNames } from './outputs.js';
import { readingText, readScript, roleOf, type Script } from './script.js';

/** Those that the circuit needs, which are read before it. */
const READ_EARLIER = ['.global', '.hdl', '.title'];
/** Leaving them out changes no waveform. */
const UNSUPPORTED_OUTPUTS = /^\.(plot|probe|width)$/;
/** They speak to a schematic editor or to a listing. */
const WITHOUT_EFFECT = /^\.(backanno|(un)?prot(ect)?)$/;

/** Refuses a dot line that might change the circuit. */
export function checkCommands(commands: readonly Statement[]): void {
  const isKnown = (keyword: string): boolean =>
    [...READ_EARLIER, '.print', '.save', '.csparam'].includes(keyword) ||
    isAnalysisKind(keyword.slice(1)) ||
    isSettingCommand(keyword) ||
    WITHOUT_EFFECT.test(keyword) ||
    isMeasureCommand(keyword) ||
    UNSUPPORTED_OUTPUTS.test(keyword) ||
    roleOf(keyword.slice(1)) === 'lacking';
  const unknown = commands.find(({ keyword, inControl }) => !inControl && !isKnown(keyword));
  if (!unknown) return;
  throw new InputError(`the command ${unknown.keyword} is not supported`, {
    place: placeIn(unknown.line),
    hint:
      unknown.keyword === '.step'
        ? 'remove it, and run the deck once for each value, with --param or --temp'
        : 'remove it, or start its line with *; docs/reference/spice.md lists the commands',
  });
}

/** The variables that a script names in full, which are kept whatever `.save` says. */
function scriptVariables(script: Script | undefined, names: OutputNames): string[] {
  return (script ? (readingText(script).match(ACCESS) ?? []) : []).flatMap((access) => {
    const probe = readProbe(access.replace(/\s+/g, ''), names);
    return typeof probe === 'string' ? [] : [probe.plus ?? [], probe.minus ?? []].flat();
  });
}

export function readRequests(
  commands: readonly Statement[],
  scope: Scope,
  names: OutputNames & { readonly nfreqs?: number },
  warn: Warn,
): Pick<Deck, 'analyses' | 'skippedAnalyses' | 'script' | 'saves' | 'prints' | 'measures' | 'fouriers'> {
  const analyses: Analysis[] = [];
  const analysisLines: Statement[] = [];
  const skippedAnalyses: { kind: string; place: Place }[] = [];
  const prints: PrintRequest[] = [];
  const saveLines: LogicalLine[] = [];
  const constants: Definition[] = [];
  const kinds = new Set<string>();
  for (const statement of commands) {
    const { line, keyword, inControl } = statement;
    const word = inControl ? keyword : keyword.slice(1);
    if (isAnalysisKind(word)) {
      kinds.add(word);
      // Only running the script gives its variables.
      if (inControl && line.text.includes('$')) continue;
      analyses.push(readAnalysis(word, line, scope, names, warn));
      analysisLines.push(statement);
    } else if (roleOf(word) === 'lacking') {
      skippedAnalyses.push({ kind: word, place: placeIn(line) });
      warn(`the ${keyword} analysis is not supported, and is not run`, placeIn(line));
    } else if (word === 'save') saveLines.push(line);
    else if (inControl) continue;
    else if (word === 'print') prints.push(...[readPrint(line, names, warn) ?? []].flat());
    else if (word === 'csparam')
      constants.push(
        ...definitionsOn({ ...line, text: line.text.replace(/^\.cs(param)/i, '.$1  ') }, '.param'),
      );
    else if (UNSUPPORTED_OUTPUTS.test(keyword))
      warn(`${keyword} is not supported; it is ignored`, placeIn(line));
  }
  const script = readScript(
    commands,
    analysisLines,
    { definitions: [...scope.definitions.values()], constants },
    warn,
  );
  const served = prints.filter(({ analysis, place }) => {
    const isServed = kinds.has(analysis);
    if (!isServed) warn(`this .print is ignored: the deck has no .${analysis}`, place);
    return isServed;
  });
  const measured = readMeasures(
    commands,
    analyses,
    { ...names, scope, harmonics: names.nfreqs && names.nfreqs - 1 },
    warn,
  );
  const saves = readSaves(saveLines, served, names, warn);
  return {
    analyses,
    skippedAnalyses,
    script,
    prints: served,
    ...measured,
    saves: saves && [
      ...new Set([...saves, ...measuredVariables(measured), ...scriptVariables(script, names)]),
    ],
  };
}
