const { beforeAll, expect, test } = require('@jest/globals');
const kit = require('nestjs-api-kit/testing');

expect.extend({ toMatchContract: kit.toMatchContract });
const check = (response, ...args) => expect(response).toMatchContract(...args);
require('./cases.cjs')('first', { kit, test, before: beforeAll, check });
