// What `api-kit coverage` and `api-kit diff` need. This is no entry point of the package.
export type { ContractCoverage } from './contract-coverage.js';
export { readCoverage } from './coverage-file.js';
export { clearCoverage, defaultCoverageDir } from './coverage-folder.js';
export { escaped, oneLine, REPORTS } from './reports.js';
