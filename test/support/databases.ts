import * as mysql from './mysql.js';
import * as postgres from './postgres.js';

/** The drivers of TypeORM that are tested. The last two talk to the same server. */
export const DRIVERS = ['sqljs', 'postgres', 'mysql', 'mariadb'];

export const hasServerFor = (driver) =>
  driver === 'sqljs' || (driver === 'postgres' ? postgres.hasPostgres : mysql.hasMysql);

/** Makes an empty database for a driver. SQLite needs none: it runs in memory. */
export const createDatabaseFor = (driver) =>
  driver === 'sqljs' ? undefined : (driver === 'postgres' ? postgres : mysql).createDatabase();

/** A logger for TypeORM that adds each query to a list. */
export function queryLogger(queries) {
  const quiet = () => {};
  return {
    logQuery: (sql) => queries.push(sql),
    logQueryError: quiet,
    logQuerySlow: quiet,
    logSchemaBuild: quiet,
    logMigration: quiet,
    log: quiet,
  };
}
