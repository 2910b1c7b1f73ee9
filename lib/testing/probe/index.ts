// What `api-kit probe` needs. This is no entry point of the package.
export { oneLine } from '../coverage/reports.js';
export { OpenApiContract } from '../openapi-contract.js';
export { ProbeError } from './probe-error.js';
export { probeWithProgress, type Progress } from './probe.js';
export { checkProbeOptions, type ProbeCheck, type ProbeOptions } from './probe.options.js';
export { PROBE_FORMATS } from './report-formats.js';
