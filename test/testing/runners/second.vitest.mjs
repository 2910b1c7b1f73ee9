import * as kit from 'nestjs-api-kit/testing';
import { beforeAll, expect, test } from 'vitest';
import declare from './cases.cjs';

expect.extend({ toMatchContract: kit.toMatchContract });
const check = (response, ...args) => expect(response).toMatchContract(...args);
declare('second', { kit, test, before: beforeAll, check });
