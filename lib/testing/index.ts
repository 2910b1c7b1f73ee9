export type { ContractOptions } from './contract.options.js';
export type { ContractCoverage } from './coverage/contract-coverage.js';
export type { ContractRequest, ContractResponse, ContractResult } from './exchange.js';
export { assertMatchesContract } from './matcher/assert-matches-contract.js';
export { setDefaultContract } from './matcher/default-contract.js';
export { toMatchContract } from './matcher/to-match-contract.js';
export { OpenApiContract } from './openapi-contract.js';
