/** The grammar of parameter expressions, which is ngspice's with the logic of PSpice and LTspice. */
import type { IToken, TokenType } from 'chevrotain';
import { InputError, type Place } from '../../support/diagnostics.js';
import { createToken, EmbeddedActionsParser, Lexer } from '../../veriloga/syntax/chevrotain.js';
import { DEFAULT_DIALECT, withPlainNumbers, type Dialect } from '../dialect.js';
import { DEEPEST_NESTING, LONGEST_EXPRESSION } from '../limits.js';
import { parseSpiceNumber } from '../numbers.js';

/** An operator is a call of the function named like it; `?` chooses. */
export type Expression =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string }
  /** `offset` is where a function's name stands in the text. */
  | {
      readonly kind: 'call';
      readonly name: string;
      readonly operands: readonly Expression[];
      readonly offset?: number;
    };

const token = (name: string, pattern: RegExp | string): TokenType => createToken({ name, pattern });
const Space = createToken({ name: 'Space', pattern: /\s+/, group: Lexer.SKIPPED });
const Literal = token('Literal', /(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?[a-zµμω]*/);
const Name = token('Name', /[a-z_][\w.#$]*/);
const Sign = token('Sign', /[-+]/);
const Infix = token('Infix', /\*\*|[=!<>]=|<>|&&|\|\||[*/%\\^<>&|]/);
const Not = token('Not', /[!~]/);
const Open = token('Open', /[({]/);
const Close = token('Close', /[)}]/);
const Comma = token('Comma', ',');
const Question = token('Question', '?');
const Colon = token('Colon', ':');
const TOKENS = [Space, Literal, Name, Sign, Infix, Not, Open, Close, Comma, Question, Colon];

/** The loosest first. All group from the left, even the power. */
const LEVELS = ['||', 'xor', '&&', '== != <>', '< > <= >=', '+ -', '* / % \\', '^ **'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((name) => [name, rank])));

const ZERO: Expression = { kind: 'number', value: 0 };
const call = (name: string, ...operands: Expression[]): Expression => ({ kind: 'call', name, operands });

function groupByPrecedence(operands: readonly Expression[], operators: readonly string[]): Expression {
  const rankAt = (index: number): number => PRECEDENCE.get(operators[index]) ?? -1;
  let next = 0;
  const climb = (lowest: number): Expression => {
    let left = operands[next];
    while (rankAt(next) >= lowest) {
      const at = next++;
      left = call(operators[at], left, climb(rankAt(at) + 1));
    }
    return left;
  };
  return climb(0);
}

class Grammar extends EmbeddedActionsParser {
  constructor() {
    super(TOKENS, { maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
  }

  readonly expression = this.RULE('expression', (): Expression => {
    const condition = this.SUBRULE(this.chain);
    const choice = this.OPTION(() => {
      this.CONSUME(Question);
      const chosen = this.SUBRULE(this.expression);
      this.CONSUME(Colon);
      return call('?', condition, chosen, this.SUBRULE2(this.expression));
    });
    return choice ?? condition;
  });

  /** A leading sign subtracts from zero, so `-2^2` is -4; after an operator it belongs to its operand. */
  private readonly chain = this.RULE('chain', (): Expression => {
    const sign = this.OPTION(() => this.CONSUME(Sign));
    const [operands, operators] = sign ? [[ZERO], [sign.image]] : [[], []];
    operands.push(this.SUBRULE(this.operand));
    this.MANY(() => {
      const operator = this.OR([{ ALT: () => this.CONSUME2(Sign) }, { ALT: () => this.CONSUME(Infix) }]);
      operators.push(operator.image);
      operands.push(this.SUBRULE2(this.operand));
    });
    return this.ACTION(() => groupByPrecedence(operands, operators));
  });

  private readonly operand = this.RULE('operand', (): Expression =>
    this.OR<Expression>([
      { ALT: () => ({ kind: 'number', value: parseSpiceNumber(this.CONSUME(Literal).image) ?? NaN }) },
      { ALT: () => call(this.CONSUME(Sign).image, ZERO, this.SUBRULE(this.operand)) },
      { ALT: () => call(this.CONSUME(Not).image, this.SUBRULE2(this.operand)) },
      { ALT: () => this.SUBRULE(this.nameOrCall) },
      {
        ALT: () => {
          this.CONSUME(Open);
          const inner = this.SUBRULE(this.expression);
          this.CONSUME(Close);
          return inner;
        },
      },
    ]),
  );

  private readonly nameOrCall = this.RULE('nameOrCall', (): Expression => {
    const { image: name, startOffset: offset } = this.CONSUME(Name);
    const called = this.OPTION(() => {
      const operands: Expression[] = [];
      this.CONSUME(Open);
      this.MANY_SEP({ SEP: Comma, DEF: () => operands.push(this.SUBRULE(this.expression)) });
      this.CONSUME(Close);
      return { kind: 'call', name, operands, offset } as const;
    });
    return called ?? { kind: 'name', name };
  });
}

/** How deep the parser would recurse, at most. */
function nestingOf(tokens: readonly IToken[]): number {
  const opened: number[] = [];
  let [depth, prefixes, deepest] = [0, 0, 0];
  for (const { tokenType } of tokens) {
    if (tokenType === Open) opened.push(depth);
    if (tokenType === Open || tokenType === Question) depth += 1 + prefixes;
    if (tokenType === Close) depth = opened.pop() ?? depth;
    prefixes = tokenType === Sign || tokenType === Not ? prefixes + 1 : 0;
    deepest = Math.max(deepest, depth + prefixes);
  }
  return deepest;
}

const SYNONYMS = new Map(Object.entries({ '&': '&&', '|': '||', '~': '!' }));

/** `^` is the exclusive or in LTspice, and in the condition of PSpice's `IF`. */
function nameOperators(tokens: readonly IToken[], dialect: Dialect): void {
  const inCondition = [false];
  tokens.forEach((each, at) => {
    const { tokenType, image } = each;
    if (tokenType === Open) inCondition.push(tokens[at - 1]?.image === 'if');
    if (tokenType === Close) inCondition.pop();
    if (tokenType === Comma) inCondition.splice(-1, 1, false);
    const isXor =
      image === '^' && (dialect === 'ltspice' || (dialect === 'pspice' && inCondition.includes(true)));
    each.image = isXor ? 'xor' : (SYNONYMS.get(image) ?? image);
  });
}

/** Built on first use: many decks hold only numbers. */
let tools: { lexer: InstanceType<typeof Lexer>; grammar: Grammar } | undefined;

/** The text may stand in braces or single quotes. Names come out in lower case. A message quotes `original`. */
export function parseExpression(
  written: string,
  place?: Place,
  original = written,
  dialect = DEFAULT_DIALECT,
): Expression {
  const refuse = (cause: string): InputError => {
    const shown = original.length > 60 ? `${original.slice(0, 57)}...` : original;
    return new InputError(`cannot read the expression ${shown}: ${cause}`, {
      place,
      hint:
        cause.startsWith("','") && /\d,\d/.test(written)
          ? 'write a decimal point, not a comma'
          : 'an expression looks like {2*(w+1u)}',
    });
  };
  if (written.length > LONGEST_EXPRESSION) throw refuse(`it is longer than ${LONGEST_EXPRESSION} characters`);
  tools ??= {
    lexer: new Lexer(TOKENS, { positionTracking: 'onlyOffset', skipValidations: true }),
    grammar: new Grammar(),
  };
  const text = withPlainNumbers(written, dialect)
    .replace(/^'(.*)'$/s, '$1')
    .replace(/^\{\s*(["'])(.*)\1\s*\}$/s, '$2')
    .toLowerCase()
    .replaceAll('−', '-');
  const { tokens, errors } = tools.lexer.tokenize(text);
  if (errors.length > 0) throw refuse(`'${text[errors[0].offset]}' has no meaning in it`);
  if (nestingOf(tokens) > DEEPEST_NESTING) throw refuse(`it nests more than ${DEEPEST_NESTING} deep`);
  nameOperators(tokens, dialect);
  tools.grammar.input = tokens;
  const expression = tools.grammar.expression();
  const fault = tools.grammar.errors.at(0)?.token.image;
  if (fault !== undefined) throw refuse(fault ? `'${fault}' is out of place` : 'it ends too early');
  return expression;
}
