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

/** A kind of database whose way of comparing values the kit knows. */
type Dialect = 'mysql' | 'postgres' | 'sqlite';

const DIALECTS: Record<string, Dialect> = {
  mysql: 'mysql',
  mariadb: 'mysql',
  'aurora-mysql': 'mysql',
  postgres: 'postgres',
  sqlite: 'sqlite',
  'better-sqlite3': 'sqlite',
  sqljs: 'sqlite',
};

/** The kind of database behind a data source, if it is a known one. MariaDB counts as MySQL. */
export const dialectOf = ({ options }: DataSource): Dialect | undefined => DIALECTS[options.type];
