// Everything that the kit assumes of Ajv beyond its documentation is here or in ajv-schema.ts.
import { _, Ajv } from 'ajv';
import { compilePattern } from '../../schema/pattern.js';
import { countCodePoints, type Test } from './assertions.js';

/** Says whether a value meets one node. It is an object, so that other code can refer to it before it is compiled. */
export interface Verdict {
  holds: Test;
}

/** Compiles to functions that only say yes or no. It adds the keyword `satisfies`: a list of verdicts that must hold. */
export function createCompiler(): (schema: unknown) => Test {
  const ajv = new Ajv({
    meta: false,
    validateSchema: false,
    addUsedSchema: false,
    strict: false,
    strictNumbers: true,
    messages: false,
    logger: false,
    // Reads minContains and maxContains, without the tracking code of Ajv's 2020-12 class.
    next: true,
    code: {
      optimize: false,
      regExp: Object.assign((pattern: string) => compilePattern(pattern), { code: 'compilePattern' }),
    },
  });
  ajv.addKeyword({
    keyword: 'satisfies',
    // After the keywords of each type, so that cheap checks come first.
    post: true,
    code(context) {
      const calls = (context.schema as Verdict[]).map(
        (verdict) => _`${context.gen.scopeValue('obj', { ref: verdict })}.holds(${context.data})`,
      );
      context.pass(calls.reduce((all, call) => _`${all} && ${call}`));
    },
  });
  // Ajv counts the code points of every string. A code point is one or two units, so `length` nearly always decides.
  for (const keyword of ['minLength', 'maxLength']) {
    ajv.removeKeyword(keyword).addKeyword({
      keyword,
      type: 'string',
      // A keyword that is added again would run after `pattern`, whose work it is meant to bound.
      before: 'pattern',
      code(context) {
        const { data, gen } = context;
        const limit = context.schema as number;
        const count = _`${gen.scopeValue('func', { ref: countCodePoints })}(${data})`;
        context.pass(
          keyword === 'minLength'
            ? _`${data}.length >= ${limit * 2} || ${count} >= ${limit}`
            : _`${data}.length <= ${limit} || ${count} <= ${limit}`,
        );
      },
    });
  }
  // `minimum` and `maximum` once more, for a schema that may have its own.
  ajv.addKeyword({
    keyword: 'within',
    type: 'number',
    code(context) {
      const { low, high } = context.schema as { low?: number; high?: number };
      if (low !== undefined) context.pass(_`${context.data} >= ${low}`);
      if (high !== undefined) context.pass(_`${context.data} <= ${high}`);
    },
  });
  // Under this keyword Ajv builds no error objects, which nobody reads and which are much of its code.
  ajv.addKeyword({
    keyword: 'silently',
    code(context) {
      const valid = context.gen.name('valid');
      context.subschema({ keyword: 'silently', createErrors: false }, valid);
      context.ok(valid);
    },
  });
  return (schema) => ajv.compile({ silently: schema });
}
