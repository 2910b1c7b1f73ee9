import 'reflect-metadata';
import { Logger } from '@nestjs/common';
import { afterAll, beforeEach } from 'vitest';
import { removeFolders } from './files.js';
import { clearLogs, logger } from './logs.js';

beforeEach(() => {
  Logger.overrideLogger(logger);
  clearLogs();
});
afterAll(removeFolders);
