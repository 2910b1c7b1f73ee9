// ESLint 9 reads .eslintrc.js only through its legacy class.
import { loadESLint } from 'eslint';

const ESLint = await loadESLint({ useFlatConfig: false });
const eslint = new ESLint({
  extensions: ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'],
  fix: process.argv.includes('--fix'),
});
const paths = process.argv.slice(2).filter((argument) => argument !== '--fix');
const results = await eslint.lintFiles(paths.length > 0 ? paths : ['.']);
await ESLint.outputFixes(results);
console.log(
  (await (await eslint.loadFormatter()).format(results)) || `ESLint: ${results.length} files are clean`,
);
process.exitCode = results.some((result) => result.messages.length > 0) ? 1 : 0;
