/** Says why a probe could not run. */
export class ProbeError extends Error {}
