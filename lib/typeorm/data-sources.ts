import type { ModuleRef } from '@nestjs/core';
import { DataSource } from 'typeorm';

/** Finds a data source under the token that @nestjs/typeorm gives it. */
export function dataSourceOf(moduleRef: ModuleRef, name = 'default'): DataSource {
  const token = name === 'default' ? DataSource : `${name}DataSource`;
  try {
    return moduleRef.get<DataSource>(token, { strict: false });
  } catch (cause) {
    const remedy = `Import TypeOrmModule.forRoot(), or provide one under the token ${typeof token === 'string' ? `"${token}"` : 'DataSource'}.`;
    throw new Error(`There is no data source "${name}". ${remedy}`, { cause });
  }
}
