import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateBookshop1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const isPostgres = runner.connection.options.type === 'postgres';
    const id = isPostgres ? 'id SERIAL PRIMARY KEY' : 'id INTEGER PRIMARY KEY AUTOINCREMENT';
    await runner.query(`CREATE TABLE author (${id}, name VARCHAR NOT NULL)`);
    await runner.query(`CREATE TABLE book (
      ${id},
      title VARCHAR NOT NULL,
      isbn VARCHAR NOT NULL UNIQUE,
      "authorId" INTEGER NOT NULL REFERENCES author (id),
      genre VARCHAR NOT NULL,
      price DOUBLE PRECISION NOT NULL,
      stock INTEGER NOT NULL,
      summary TEXT)`);
    await runner.query(`CREATE TABLE cover (
      "bookId" INTEGER PRIMARY KEY REFERENCES book (id) ON DELETE CASCADE,
      type VARCHAR NOT NULL,
      base64 TEXT NOT NULL)`);

    await runner.query(
      `INSERT INTO author (name) VALUES ('Jane Austen'), ('Mary Shelley'), ('Charles Darwin')`,
    );
    await runner.query(`INSERT INTO book (title, isbn, "authorId", genre, price, stock) VALUES
      ('Pride and Prejudice', '9780000000019', 1, 'fiction', 8.99, 12),
      ('Emma', '9780000000026', 1, 'fiction', 7.5, 0),
      ('Frankenstein', '9780000000033', 2, 'fiction', 9.99, 4),
      ('On the Origin of Species', '9780000000040', 3, 'science', 19.99, 7)`);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of ['cover', 'book', 'author']) await runner.query(`DROP TABLE ${table}`);
  }
}
