import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity()
export class Cover {
  @PrimaryColumn('integer') bookId!: number;
  @Column('varchar') type!: string;
  /** Text, because SQLite and PostgreSQL share no binary column type. */
  @Column('text') base64!: string;
}
