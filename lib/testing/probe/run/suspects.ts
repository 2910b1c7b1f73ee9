import type { Exchange, Symptom } from './answer-checks.js';

/** A symptom, with the first exchange that showed it. */
export interface Suspect {
  readonly symptom: Symptom;
  readonly exchange: Exchange;
  /** The place in the request that was being tried. Empty for a request that tries no one place. */
  readonly place: string;
}

/** A server that fails in more ways than this on one operation has a fault that all of them share. */
const MAX_SUSPECTS = 100;

const isWhole = ({ place }: Suspect): boolean => place === '' || place === 'body';

/** The symptoms of one operation, one for each cause. */
export class Suspects {
  private readonly all: Suspect[] = [];
  private readonly causes = new Set<string>();

  add(symptom: Symptom, exchange: Exchange, place: string): void {
    // A 5xx does not tell its cause, so the place that was tried stands for it.
    const where =
      symptom.check === 'serverError' ? `${place} ${place === 'body' ? exchange.request.label : ''}` : '';
    const causes = symptom.causes.map((cause) => `${symptom.check} ${cause} ${where}`);
    if (causes.every((cause) => this.causes.has(cause)) || this.all.length >= MAX_SUSPECTS) return;
    for (const cause of causes) this.causes.add(cause);
    this.all.push({ symptom, exchange, place });
  }

  /** `alwaysFails` says that no valid request got anything but a server error, which is then one fault. */
  distinct(alwaysFails: boolean): Suspect[] {
    const errors = this.all.filter(({ symptom }) => symptom.check === 'serverError');
    const isValid = ({ exchange }: Suspect): boolean => exchange.request.label === 'valid';
    return this.all.filter((suspect) => {
      if (suspect.symptom.check !== 'serverError') return true;
      const alike = errors.filter(({ symptom }) => symptom.causes[0] === suspect.symptom.causes[0]);
      if (alwaysFails) return suspect === alike[0];
      // A request that tries everything at once most likely met what another has pinned down.
      if (!isWhole(suspect) || suspect.exchange.request.label === 'invalid') return true;
      return (
        suspect ===
        (alike.find((other) => !isWhole(other) && isValid(other)) ??
          alike.find((other) => isWhole(other) && other.exchange.request.label !== 'invalid'))
      );
    });
  }
}
