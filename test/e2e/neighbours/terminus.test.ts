import { Catch, Controller, Get, ServiceUnavailableException, UseFilters } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { HealthCheck, HealthCheckService, TerminusModule } from '@nestjs/terminus';
import { expect, it } from 'vitest';
import { ADAPTERS, start } from '../../support/app.js';

// The manual's recipe, on every Nest version. test/docs runs the manual's own text against the served document.
@Catch(ServiceUnavailableException)
class HealthReportFilter extends BaseExceptionFilter {}

@Controller()
@UseFilters(HealthReportFilter)
class Health {
  constructor(private readonly health: HealthCheckService) {}

  @Get('health') @HealthCheck() check() {
    return this.health.check([() => ({ disk: { status: 'down' } })]);
  }
  @Get('crash') crash() {
    throw new Error('secret');
  }
}

it.each(ADAPTERS)("sends Terminus's own 503 on %s, and leaves other errors to the kit", async (adapter) => {
  const api = await start(adapter, { imports: [TerminusModule], controllers: [Health] });
  const down = { disk: { status: 'down' } };
  const { status, body } = await api.get('/health');
  expect([status, body]).toEqual([503, { status: 'error', info: {}, error: down, details: down }]);
  expect((await api.get('/crash')).error.code).toBe('INTERNAL_SERVER_ERROR');
});
