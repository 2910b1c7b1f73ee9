import { Logger } from '@nestjs/common';
import { quotedParametersIn } from '../nest/routes.js';
import type { RouteContract } from '../openapi/route-contract.js';
import { AfterValidation } from '../request/request-mapper.js';
import { declaredNames } from '../schema/graph/described-by.js';
import { error } from '../schema/schema-fault.js';
import { BootFaults } from './boot-faults.js';

/** The route parameters that a route's schemas and `@MapEntity` parameters read. */
function parametersReadBy({ route, requests }: RouteContract): unknown[] {
  return [
    ...requests.flatMap(({ parts }) => (parts.params ? [...declaredNames(parts.params.withBranches)] : [])),
    ...Object.values(route.arguments).map(({ data }) => data instanceof AfterValidation && data.parameter),
  ];
}

/**
 * For an app on Fastify, whose router takes the quotes of `:"user-id"` as text, so that the parameter never arrives.
 * Stops the boot where the kit would read such a parameter, and advises elsewhere.
 */
export function refuseQuotedParameters(contracts: Iterable<RouteContract>, globalPrefix: string): void {
  const faults = new BootFaults();
  for (const contract of contracts) {
    const { route } = contract;
    for (const name of new Set([globalPrefix, ...route.paths].flatMap(quotedParametersIn))) {
      const message = `Fastify's router cannot read the quoted parameter :"${name}".`;
      const remedy = 'Give it a name of letters, digits and "_", with no quotes.';
      if (parametersReadBy(contract).includes(name)) faults.add(route, [error(undefined, message, remedy)]);
      else new Logger('ApiKit').warn(`${String(route)}: ${message} ${remedy}`);
    }
  }
  faults.throwIfAny();
}
