import { type Place, type SchemaFault, warning } from './schema-fault.js';

/** A fault with what the logs and reports need to know beyond its words. */
export interface Finding extends SchemaFault {
  /** Set on a warning that never stops a boot, not under `strict` either. */
  readonly advice?: boolean;
  /** What warnings that are folded together share, where their words differ in more than a quoted name. */
  readonly kind?: string;
}

/** A warning that is folded with the others of its `kind`. */
export function warningOfKind(kind: string, place: Place, message: string, remedy: string): Finding {
  return { ...warning(place, message, remedy), kind };
}

/** A warning that `strict` leaves a warning. */
export function advice(place: Place, message: string, remedy: string): Finding {
  return { ...warning(place, message, remedy), advice: true };
}

export const isAdvice = (fault: Finding): boolean => fault.advice === true;
