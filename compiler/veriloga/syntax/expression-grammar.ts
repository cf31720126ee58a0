/**
 * Expressions and attributes: the first of the grammar's four layers.
 * Chevrotain runs each rule once with dummy values to learn its shape; what is inside `ACTION` is left out then.
 */
import type { IOrAlt, IToken } from 'chevrotain';
import { InputError, type Place } from '../../support/diagnostics.js';
import type { Attribute, Expression, Name, UnaryOperator } from './ast.js';
import { EmbeddedActionsParser } from './chevrotain.js';
import { placeOf, type Token } from './lexer.js';
import { MAX_EXPRESSION_DEPTH, MAX_NESTING } from './limits.js';
import { basedLiteral, decimalLiteral, stringLiteral } from './literals.js';
import { closeOperators, depthOf, openOperator, type OpenOperator } from './precedence.js';
import { expectations } from './syntax-errors.js';
import * as T from './tokens.js';

const NOWHERE: Place = { file: '', line: 0, column: 0 };

export abstract class ExpressionGrammar extends EmbeddedActionsParser {
  protected nesting = 0;
  /** Since the module began. */
  protected testedForGiven: string[] = [];
  private expressionNesting = 0;
  /** Operators since the outermost expression began: a cheap bound on its depth. */
  private operatorCount = 0;

  constructor(checkGrammar: boolean) {
    super(T.vocabulary, {
      maxLookahead: 1,
      skipValidations: !checkGrammar,
      errorMessageProvider: expectations,
    });
  }

  override reset(): void {
    super.reset();
    this.nesting = this.expressionNesting = this.operatorCount = 0;
  }

  protected placeOf(token: IToken): Place {
    return this.RECORDING_PHASE ? NOWHERE : placeOf(token as Token);
  }

  protected nameOf(token: IToken): Name {
    return { name: token.image, place: this.placeOf(token) };
  }

  protected refuse(token: IToken, message: string, hint: string): void {
    if (!this.RECORDING_PHASE) throw new InputError(message, { place: this.placeOf(token), hint });
  }

  protected descend(): void {
    if (++this.nesting <= MAX_NESTING) return;
    const message = `statements and brackets are nested more than ${MAX_NESTING} deep`;
    this.refuse(this.LA(0), message, 'Move the inner part into a variable or a function.');
  }

  /** A chain `a ? b : c ? d : e` is read in a loop, and folded from the right. */
  protected readonly expression = this.RULE('expression', (): Expression => {
    this.descend();
    this.expressionNesting++;
    const arms: { condition: Expression; whenTrue: Expression; place: Place }[] = [];
    let last = this.SUBRULE(this.operation);
    this.MANY(() => {
      const place = this.placeOf(this.CONSUME(T.Question));
      arms.push({ condition: last, whenTrue: this.SUBRULE(this.expression), place });
      this.CONSUME(T.Colon);
      last = this.SUBRULE2(this.operation);
    });
    for (const arm of arms.reverse()) last = { kind: 'conditional', ...arm, whenFalse: last };
    this.nesting--;
    this.operatorCount += arms.length + 1;
    if (--this.expressionNesting === 0) this.checkDepth(last);
    return last;
  });

  private checkDepth(expression: Expression): void {
    if (this.operatorCount > MAX_EXPRESSION_DEPTH && depthOf(expression) > MAX_EXPRESSION_DEPTH) {
      throw new InputError(`this expression is more than ${MAX_EXPRESSION_DEPTH} operations deep`, {
        place: expression.place,
        hint: 'Split it over several assignments.',
      });
    }
    this.operatorCount = 0;
  }

  private readonly operation = this.RULE('operation', (): Expression => {
    let open: OpenOperator | undefined;
    let operand = this.SUBRULE(this.operand);
    this.MANY(() => {
      const operator = this.CONSUME(T.BinaryOperator);
      if (!this.RECORDING_PHASE) open = openOperator(open, operand, operator.image, this.placeOf(operator));
      this.operatorCount++;
      operand = this.SUBRULE2(this.operand);
    });
    return closeOperators(open, operand);
  });

  private readonly operand = this.RULE('operand', (): Expression => this.OR(this.operandForms));

  /** Built once: this choice is the parser's hottest. */
  private readonly operandForms: { DEF: IOrAlt<Expression>[]; ERR_MSG: string } = {
    ERR_MSG: 'an expression',
    DEF: [
      { ALT: () => this.nameOrCall() },
      { ALT: () => this.literal(this.CONSUME(T.DecimalNumber), decimalLiteral) },
      { ALT: () => this.literal(this.CONSUME(T.BasedNumber), basedLiteral) },
      { ALT: () => this.literal(this.CONSUME(T.QuotedString), stringLiteral) },
      { ALT: () => ({ kind: 'real', value: Infinity, place: this.placeOf(this.CONSUME(T.Inf)) }) },
      { ALT: () => this.SUBRULE(this.parenthesized) },
      { ALT: () => this.SUBRULE(this.unary) },
      { ALT: () => this.SUBRULE(this.systemCall) },
    ],
  };

  private literal(token: IToken, read: (text: string, place: Place) => Expression): Expression {
    return this.ACTION(() => read(token.image, this.placeOf(token)));
  }

  private nameOrCall(): Expression {
    const token = this.CONSUME(T.Identifier);
    const place = this.placeOf(token);
    const values = this.OPTION(this.readArguments);
    const name = token.image;
    return values ? { kind: 'call', name, arguments: values, place } : { kind: 'identifier', name, place };
  }

  protected readonly readArguments = (): Expression[] => this.SUBRULE(this.argumentList);

  protected readonly parenthesized = this.RULE('parenthesized', (): Expression => {
    this.CONSUME(T.LeftParen);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(T.RightParen);
    return inner;
  });

  private readonly unary = this.RULE('unary', (): Expression => {
    const sign = this.CONSUME(T.UnaryOperator);
    this.descend();
    const operand = this.SUBRULE(this.operand);
    this.nesting--;
    this.operatorCount++;
    return { kind: 'unary', operator: sign.image as UnaryOperator, operand, place: this.placeOf(sign) };
  });

  private readonly systemCall = this.RULE('systemCall', (): Expression => {
    const name = this.nameOf(this.CONSUME(T.SystemName));
    const values = this.OPTION(this.readArguments) ?? [];
    if (name.name === '$param_given')
      for (const value of values) if (value.kind === 'identifier') this.testedForGiven.push(value.name);
    return { kind: 'systemCall', ...name, arguments: values };
  });

  protected readonly argumentList = this.RULE('argumentList', (): Expression[] => {
    const values: Expression[] = [];
    this.CONSUME(T.LeftParen);
    this.MANY_SEP({ SEP: T.Comma, DEF: () => values.push(this.OR(this.argumentForms)) });
    this.CONSUME(T.RightParen, { ERR_MSG: "',' or ')'" });
    return values;
  });

  private readonly argumentForms: { DEF: IOrAlt<Expression>[]; ERR_MSG: string } = {
    ERR_MSG: 'an expression',
    DEF: [
      { ALT: () => this.SUBRULE(this.expression) },
      { ALT: () => ({ kind: 'portReference', ...this.SUBRULE(this.portReference) }) },
    ],
  };

  protected readonly portReference = this.RULE('portReference', (): Name => {
    this.CONSUME(T.Less);
    const name = this.nameOf(this.CONSUME(T.Identifier));
    this.CONSUME(T.Greater);
    return name;
  });

  /** Any number of `(* ... *)`. Older models leave out the commas. */
  protected readonly attributes = this.RULE('attributes', (): Attribute[] => {
    const attributes: Attribute[] = [];
    this.MANY(() => {
      this.CONSUME(T.AttributeStart);
      this.MANY2(() => {
        const name = this.nameOf(this.CONSUME(T.Word));
        attributes.push({ ...name, value: this.OPTION(() => this.SUBRULE(this.initializer)) });
        this.OPTION2(() => this.CONSUME(T.AttributeSeparator));
      });
      this.CONSUME(T.AttributeEnd);
    });
    return attributes;
  });

  protected readonly initializer = this.RULE('initializer', (): Expression => {
    this.CONSUME(T.Equals);
    return this.SUBRULE(this.expression);
  });
}
