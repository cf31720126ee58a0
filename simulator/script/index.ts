/**
 * Runs a deck's `.control` lines. A line that could change a result is honoured or is an error. One that only computes
 * or prints may fail with a warning, and what it would have set is then an error to use.
 */
import { readAnalysis } from '../../compiler/netlist/analyses.js';
import { isAnalysisKind } from '../../compiler/netlist/analysis-kinds.js';
import { checkSampling } from '../../compiler/netlist/sampling.js';
import { allCommands, mayAlter, roleOf, type Command, type Script } from '../../compiler/netlist/script.js';
import { MOST_SCRIPT_STEPS } from '../../compiler/spice/limits.js';
import { placeIn } from '../../compiler/spice/lines.js';
import { InputError, type Warn } from '../../compiler/support/diagnostics.js';
import { callOf, runCommand, spoil } from './commands.js';
import { numberIn, realOf } from './expressions.js';
import { ScriptState, type Simulator } from './state.js';

export type { Simulator };

/** How control leaves a command, unless it goes on to the next. `loops` counts those that it has yet to leave. */
type Jump = { readonly kind: 'break' | 'continue' | 'quit'; readonly loops: number } | undefined;

class Interpreter {
  private steps = 0;
  private dotAnalysesRun = 0;
  /** A line that was passed over, and that no analysis may follow. */
  private unhonoured: InputError | undefined;

  constructor(private readonly state: ScriptState) {}

  async run(): Promise<void> {
    const { state } = this;
    const { commands, leadingAnalyses } = state.script;
    await this.runDotAnalyses(0, leadingAnalyses);
    await this.runAll(commands);
    if (this.dotAnalysesRun < state.script.dotAnalyses.length) await this.runDotAnalyses(this.dotAnalysesRun);
    // A faulty change is an error even if no analysis followed it.
    const waiting = state.parameterChanges.filter((change) => !state.changes.includes(change));
    if (waiting.length + state.changes.filter(({ kind }) => kind !== 'draw').length > 0)
      state.simulator.circuit(waiting.length > 0 ? waiting : state.changes);
    if (waiting.length > 0)
      state.warn('as in ngspice, this alterparam has no effect, since no reset follows it', waiting[0].place);
  }

  private async runAll(commands: readonly Command[] = []): Promise<Jump> {
    for (const command of commands) {
      const jump = await this.runOne(command).catch((error: unknown) => {
        if (!(error instanceof InputError) || error.place) throw error;
        throw new InputError(error.message, { place: placeIn(command.line), hint: error.hint });
      });
      if (jump) return jump;
    }
    return undefined;
  }

  private async count(): Promise<void> {
    if (++this.steps > MOST_SCRIPT_STEPS)
      throw new InputError(`the script has run ${MOST_SCRIPT_STEPS} lines, which is the limit`, {
        hint: 'look for a loop that never ends',
      });
    await this.state.simulator.breathe();
  }

  private async runOne(command: Command): Promise<Jump> {
    const { state } = this;
    const { keyword, line } = command;
    await this.count();
    switch (roleOf(keyword)) {
      case 'analysis':
        await this.analyse(command);
        return undefined;
      case 'block':
        return this.runBlock(command);
      case 'flow':
        return this.jumpOf(command);
      case 'change':
      case 'value':
        this.attempt(command, () => runCommand(state, command));
        return undefined;
      case 'lacking':
        state.plots.open(keyword, `the ${keyword} analysis is not supported`);
        return undefined;
      case 'processing':
        this.passOver(command, `${keyword} is not supported`);
        return undefined;
      case 'unknown':
        this.passOver(command, `the command ${keyword} is not supported`);
        // It may have been a jump, or have changed any vector.
        if (keyword === 'goto')
          throw new InputError('goto is not supported', { place: placeIn(line), hint: 'write a while loop' });
        state.plots.open('unknown', `the command ${keyword} is not supported`);
        return undefined;
      default:
        return undefined;
    }
  }

  /** Nothing if the command has been passed over. */
  private attempt<Result>(command: Command, work: () => Result): Result | undefined {
    try {
      return this.state.simulator.steering(work);
    } catch (error) {
      if (!(error instanceof InputError) || roleOf(command.keyword) === 'change') throw error;
      // A fault that lies elsewhere is one of the altered circuit.
      if (error.place && error.place.line !== placeIn(command.line).line && this.state.changes.length > 0)
        throw error;
      this.passOver(command, error.message);
      return undefined;
    }
  }

  private passOver(command: Command, cause: string): void {
    const all = allCommands([command]);
    const place = placeIn(command.line);
    const error = new InputError(`${cause}, and an analysis depends on this line`, {
      place,
      hint: 'docs/reference/control.md lists what a script can do',
    });
    if (all.some(({ keyword }) => roleOf(keyword) === 'analysis')) throw error;
    if (all.some((each) => mayAlter(each) || roleOf(each.keyword) === 'flow')) this.unhonoured ??= error;
    for (const each of all) spoil(this.state, each, cause);
    this.state.warn(`this ${command.body ? 'block' : 'line'} is not run: ${cause}`, place);
  }

  private jumpOf(command: Command): Jump {
    const { text, place } = callOf(this.state, command);
    const count = text ? numberIn(this.state.evaluate(text, place)) : undefined;
    const { keyword } = command;
    if (keyword === 'break' || keyword === 'continue') return { kind: keyword, loops: count ?? 1 };
    if (count) this.state.warn(`the script quits with the status ${count}`, place);
    return { kind: 'quit', loops: Infinity };
  }

  private holds(command: Command): boolean | undefined {
    return this.attempt(command, () => {
      const { text, place } = callOf(this.state, command);
      return realOf(this.state.evaluate(text, place)).some((value) => value !== 0);
    });
  }

  /** Tells before each turn of a loop whether to take it. */
  private turnsOf(command: Command): ((turn: number) => boolean | undefined) | undefined {
    const { state } = this;
    const { keyword } = command;
    if (keyword === 'while' || keyword === 'dowhile')
      return (turn) => (keyword === 'dowhile' && turn === 0) || this.holds(command);
    return this.attempt(command, () => {
      const { text, place } = callOf(state, command);
      if (keyword === 'repeat') {
        const count = text ? numberIn(state.evaluate(text, place)) : Infinity;
        return (turn: number) => turn < count;
      }
      const [name = '', ...words] = (text.match(/"[^"]*"|\S+/g) ?? []).map((word) =>
        word.replaceAll('"', ''),
      );
      return (turn: number) =>
        turn < words.length && Boolean(state.variables.set(name.toLowerCase(), [words[turn]]));
    });
  }

  private async runBlock(command: Command): Promise<Jump> {
    if (command.keyword === 'if') {
      const holds = this.holds(command);
      return holds === undefined ? undefined : this.runAll(holds ? command.body : command.otherwise);
    }
    const takes = this.turnsOf(command);
    for (let turn = 0; takes?.(turn); turn++) {
      await this.count();
      const jump = await this.runAll(command.body);
      if (jump && jump.loops > 1) return { ...jump, loops: jump.loops - 1 };
      if (jump?.kind === 'break') break;
    }
    return undefined;
  }

  private async analyse(command: Command): Promise<void> {
    const { state } = this;
    const { simulator, changes } = state;
    const { keyword } = command;
    const { line, text, place } = callOf(state, command);
    if (this.unhonoured) throw this.unhonoured;
    if (!isAnalysisKind(keyword)) {
      if (text) state.warn(`a deck writes no file, so ${text} is not written; --raw does that`, place);
      return this.runDotAnalyses(0);
    }
    const { nodes, elements } = simulator.circuit(changes);
    // The reader has checked a line that holds no variable.
    const warn: Warn = (message) => command.line.text.includes('$') && state.warn(message, place);
    const analysis = readAnalysis(
      keyword,
      line,
      state.scope,
      {
        nodes: new Map(nodes.map((name, node) => [name, node])),
        elements: new Map(elements.map((each) => [each.name, each])),
      },
      warn,
    );
    checkSampling(elements, [analysis], warn);
    return simulator.analyse(changes, analysis, state.plots.recorder());
  }

  private async runDotAnalyses(first: number, end?: number): Promise<void> {
    const { simulator, changes, plots, script } = this.state;
    if (this.unhonoured) throw this.unhonoured;
    const { analyses, script: { dotAnalyses } = script } = simulator.circuit(changes);
    for (const index of dotAnalyses.slice(first, end))
      await simulator.analyse(changes, analyses[index], plots.recorder());
    this.dotAnalysesRun = end ?? Infinity;
  }
}

export function runScript(script: Script, simulator: Simulator): Promise<void> {
  return new Interpreter(new ScriptState(simulator, script)).run();
}
