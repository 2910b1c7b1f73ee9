/** The folders of lib/, each of which imports only from those before it; see docs/architecture.md. */
const order = [
  'lazy',
  'options',
  'http',
  'schema',
  'validation',
  'shaping',
  'contract',
  'generation',
  'comparison',
  'errors',
  'request',
  'response',
  'openapi',
  'module',
];
const entryPoints = ['methods', 'typeorm', 'testing', 'cli'];
const leaves = ['markers', 'nest'];
/** These serve the command and the contract tests too, which run with no Nest app. */
const withoutNest = order.slice(0, order.indexOf('errors'));

function importsOf(layer) {
  const before = order.slice(0, order.indexOf(layer));
  if (withoutNest.includes(layer)) return before;
  // Requests and responses meet only in the layers that need both.
  return [...leaves, ...before.filter((other) => layer !== 'response' || other !== 'request')];
}

const layers = Object.fromEntries([
  ...leaves.map((layer) => [layer, []]),
  ...order.map((layer) => [layer, importsOf(layer)]),
  ...entryPoints.map((layer) => [layer, [...leaves, ...order]]),
]);

const noFramework = { regex: '^(@nestjs/|(node:)?http)', message: 'This layer knows no Nest and no server.' };
const noOrm = { regex: '^typeorm', message: 'An optional peer loads only from its own entry point.' };

function importRules(layer, allowed) {
  // The command reaches coverage and the probe through the one module that each offers for it.
  const exempt = layer === 'cli' ? '(?!testing/(coverage|probe)/index)' : '';
  const banned = Object.keys(layers).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+${exempt}(${banned.join('|')})/`,
      message: `lib/${layer} may not import that layer.`,
    },
    ...(layer === 'markers' || (withoutNest.includes(layer) && layer !== 'validation') ? [noFramework] : []),
    ...(layer === 'typeorm' ? [] : [noOrm]),
  ];
  return { files: [`lib/${layer}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

module.exports = {
  root: true,
  env: { node: true, es2023: true },
  parserOptions: { ecmaVersion: 'latest' },
  extends: ['eslint:recommended'],
  ignorePatterns: ['dist/', '.scratch/', '!.eslintrc.js'],
  rules: { eqeqeq: 'error', 'prefer-const': 'error' },
  overrides: [
    { files: ['*.mjs'], parserOptions: { sourceType: 'module' } },
    {
      files: ['*.ts', '*.mts', '*.cts'],
      parser: '@typescript-eslint/parser',
      extends: ['plugin:@typescript-eslint/recommended'],
      rules: {
        '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      },
    },
    {
      files: ['lib/**/*.ts', 'sample/src/**/*.ts', 'sample-openapi/src/**/*.ts'],
      parserOptions: { projectService: true, tsconfigRootDir: __dirname },
      extends: ['plugin:@typescript-eslint/recommended-type-checked'],
      rules: {
        '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
        '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      },
    },
    { files: ['*.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
    { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
    ...Object.entries(layers).map(([layer, allowed]) => importRules(layer, allowed)),
  ],
};
