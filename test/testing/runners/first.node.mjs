import { beforeEach, test } from 'node:test';
import * as kit from 'nestjs-api-kit/testing';
import declare from './cases.cjs';

declare('first', { kit, test, before: beforeEach, check: kit.assertMatchesContract });
