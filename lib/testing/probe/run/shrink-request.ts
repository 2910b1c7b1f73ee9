import { shrinking } from '../../../generation/shrink.js';
import type { JsonObject } from '../../../schema/json.js';
import type { LabelledRequest, RequestLabeller } from '../requests/read-back.js';
import type { RequestInput } from '../requests/request-input.js';
import { causeOf, symptomsOf } from './answer-checks.js';
import type { ProbeRun } from './probe-run.js';
import type { Suspect } from './suspects.js';

/** For one failure: the simpler requests that are looked at, and those of them that are sent. */
const MAX_CANDIDATES = 1000;
const MAX_REQUESTS = 40;

const kindOf = ({ label, violation }: LabelledRequest): string => (violation ? causeOf(violation) : label);

/** The simplest request found that shows the same symptom, and is valid or breaks a rule just as the first did. */
export async function shrinkSuspect(
  suspect: Suspect,
  labeller: RequestLabeller,
  shared: ProbeRun,
): Promise<Suspect> {
  const { operation, request, anonymous } = suspect.exchange;
  const { parameters, body } = request.input;
  // Another id in the path would write to another row.
  const free = [...parameters.keys()].filter(({ part }) => part !== 'params');
  const start = { ...free.map((parameter) => parameters.get(parameter)), ...(body && { body: body.value }) };
  const inputOf = (values: JsonObject): RequestInput => ({
    parameters: new Map(
      [...parameters]
        .map(([one, value]) => [one, free.includes(one) ? values[free.indexOf(one)] : value] as const)
        .filter(([, value]) => value !== undefined),
    ),
    body: body && values.body !== undefined ? { ...body, value: values.body } : undefined,
  });

  let best = suspect;
  const search = shrinking(start, MAX_CANDIDATES);
  for (let step = search.next(), sent = 0; !step.done && sent < MAX_REQUESTS && !shared.isDown;) {
    const simpler = labeller.label(inputOf(step.value as JsonObject));
    let isAlike = false;
    if (simpler && kindOf(simpler) === kindOf(request)) {
      sent++;
      const exchange = await shared.send(operation, simpler, anonymous);
      // Each further try could take as long.
      if (exchange.answer.status === undefined) break;
      const symptom = symptomsOf(exchange, shared.contract, shared.checks).find(
        ({ check, causes }) =>
          check === suspect.symptom.check && suspect.symptom.causes.every((cause) => causes.includes(cause)),
      );
      if (symptom) [best, isAlike] = [{ ...suspect, symptom, exchange }, true];
    }
    step = search.next(isAlike);
  }
  return best;
}
