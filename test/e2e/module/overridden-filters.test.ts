import { Injectable } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { ApiKitModule, SchemaValidator } from 'nestjs-api-kit';
import { expect, it, onTestFinished } from 'vitest';

it.each([
  ['that a module provides', true],
  ['that no module provides', false],
])('overrideProvider, for a filter class %s, takes effect: %s', async (_, isProvided) => {
  @Injectable()
  class Refusing {
    validate() {
      return false;
    }
  }
  const module = await Test.createTestingModule({
    imports: [ApiKitModule.forRoot({ filters: { known: Refusing } })],
    providers: isProvided ? [Refusing] : [],
  })
    .overrideProvider(Refusing)
    .useValue({ validate: () => true })
    .compile();
  onTestFinished(() => module.close());
  await module.init();
  expect((await module.get(SchemaValidator).check({ $filters: 'known' }, 1)).valid).toBe(isProvided);
});
