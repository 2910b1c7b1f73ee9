import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddBookCost1797811200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE book ADD COLUMN cost DOUBLE PRECISION');
    await runner.query(`UPDATE book SET cost = 4.25
      WHERE isbn IN ('9780000000019', '9780000000026', '9780000000033', '9780000000040')`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE book DROP COLUMN cost');
  }
}
