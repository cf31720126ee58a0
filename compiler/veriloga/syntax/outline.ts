/** Parts a syntax tree into its declarations and the bodies of its analog blocks, which are most of it. */
import type { AnalogBlock, SourceUnit, Statement } from './ast.js';

function withBlocks(source: SourceUnit, replace: (block: AnalogBlock) => AnalogBlock): SourceUnit {
  const modules = source.modules.map((module) => ({
    ...module,
    items: module.items.map((item) => (item.kind === 'analog' ? replace(item) : item)),
  }));
  return { ...source, modules };
}

/** The outline's analog blocks are empty. */
export function outlineOf(source: SourceUnit): { outline: SourceUnit; bodies: Statement[] } {
  const bodies: Statement[] = [];
  const outline = withBlocks(source, (block) => {
    bodies.push(block.body);
    const { place } = block;
    return { ...block, body: { kind: 'block', name: undefined, declarations: [], statements: [], place } };
  });
  return { outline, bodies };
}

/** The whole tree again. `fetch` is called when a body is first read. */
export function withBodiesOnDemand(outline: SourceUnit, fetch: () => readonly Statement[]): SourceUnit {
  let bodies: readonly Statement[] | undefined;
  let count = 0;
  return withBlocks(outline, (block) => {
    const index = count++;
    return {
      ...block,
      get body() {
        return (bodies ??= fetch())[index];
      },
    };
  });
}
