const core = ['markers', 'nest', 'schema', 'validation', 'errors'];
const all = [...core, 'request', 'response', 'openapi', 'module'];

/** What each folder of lib/ may import; see docs/architecture.md. */
const layers = {
  markers: [],
  nest: [],
  schema: [],
  validation: ['schema'],
  errors: ['markers', 'nest', 'schema', 'validation'],
  request: core,
  response: core,
  openapi: [...core, 'request', 'response'],
  module: all,
  methods: all,
  typeorm: all,
  testing: all,
  cli: all,
};

const noFramework = { regex: '^(@nestjs/|(node:)?http)', message: 'This layer knows neither Nest nor HTTP.' };
const noOrm = { regex: '^typeorm', message: 'An optional peer loads only from its own entry point.' };

function importRules(layer, allowed) {
  // The command reads coverage files through the one module that /testing offers for it.
  const exempt = layer === 'cli' ? '(?!testing/coverage/index)' : '';
  const banned = Object.keys(layers).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+${exempt}(${banned.join('|')})/`,
      message: `lib/${layer} may not import that layer.`,
    },
    ...(['markers', 'schema'].includes(layer) ? [noFramework] : []),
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
      files: ['*.ts', '*.mts'],
      parser: '@typescript-eslint/parser',
      extends: ['plugin:@typescript-eslint/recommended'],
      rules: {
        '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      },
    },
    {
      files: ['lib/**/*.ts', 'sample/src/**/*.ts'],
      parserOptions: { projectService: true, tsconfigRootDir: __dirname },
      extends: ['plugin:@typescript-eslint/recommended-type-checked'],
      rules: {
        '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
        '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      },
    },
    { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
    ...Object.entries(layers).map(([layer, allowed]) => importRules(layer, allowed)),
  ],
};
