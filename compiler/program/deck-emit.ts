/** A deck's program as text: all of its graphs, or all of its schedules. */
import type { ChipProgram } from '../chip/compile.js';
import type { SolveProgram } from '../chip/solve-program.js';
import { emitCFunctions } from '../codegen/c.js';
import { emitCuda } from '../codegen/cuda.js';
import { emitOpenMp } from '../codegen/openmp.js';
import { operatorsOf } from '../control/program.js';
import { graphToDot } from '../graph/dot.js';
import type { Graph } from '../graph/graph.js';
import { printGraph } from '../graph/text.js';
import { listSchedule } from '../image/array-listing.js';
import { programView } from '../image/chip-format.js';
import { ARRAYS, type ArrayName } from '../machine/chip.js';
import type { EmitForm } from './emit.js';
import { listInstructions, requireEmittable } from './matrix-emit.js';

interface Compiled {
  readonly program: ChipProgram;
  readonly solve: SolveProgram | undefined;
}

export function emitCompiledDeck(compiled: Compiled, form: EmitForm): string {
  if (compiled.solve) requireEmittable(compiled.solve.plan.graph);
  if (form === 'schedule') return listSchedules(compiled);
  const graphs = graphsOf(compiled);
  if (form === 'c') return emitCFunctions(graphs);
  if (form === 'openmp') return emitOpenMp(graphs);
  if (form === 'cuda') return emitCuda(graphs);
  const texts = graphs.map(({ name, graph }) =>
    form === 'dot' ? graphToDot(graph, name) : `# graph ${name}\n${printGraph(graph)}`,
  );
  return texts.join('\n');
}

/** Operators may share a name, and a card's name may hold anything, so each gets a number and plain letters. */
function graphsOf({ program: { control }, solve }: Compiled): { name: string; graph: Graph }[] {
  const graphs = [
    ...operatorsOf(control).filter((operator) => operator.kind === 'stream'),
    ...control.states.flatMap(({ name, decision }) =>
      decision ? [{ name: `${name} decision`, graph: decision.graph }] : [],
    ),
    ...(solve ? [{ name: 'solve', graph: solve.plan.graph }] : []),
  ];
  return graphs.map(({ name, graph }, index) => ({ name: `${name.replace(/\W+/g, '_')}_${index}`, graph }));
}

function listSchedules({ program, solve }: Compiled): string {
  const sections = ARRAYS.flatMap((unit) =>
    [...statesByTask(program, unit)].map(([task, states]) => {
      const listing = listSchedule(
        program.machine[unit],
        programView(program.machine, unit, program.images[unit], task),
      );
      return `# ${unit} program ${task}, run in ${[...states].join(', ')}\n${listing}`;
    }),
  );
  if (solve) {
    const listing = listInstructions({ machine: solve.machine, images: solve.images.mesh });
    sections.push(`# mesh program, for the first pivots\n${listing}`);
  }
  return sections.join('\n');
}

function statesByTask({ control, work, steps }: ChipProgram, unit: ArrayName): Map<number, Set<string>> {
  const byTask = new Map<number, Set<string>>();
  control.states.forEach(({ name }, state) => {
    for (const pass of work.calls[state].flatMap(({ step }) => steps[step].passes))
      if (pass.unit === unit) byTask.set(pass.task, (byTask.get(pass.task) ?? new Set<string>()).add(name));
  });
  return byTask;
}
