import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import type { Genre } from '../api.types.js';
import { Author } from './author.entity.js';

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') title!: string;
  @Column('varchar', { unique: true }) isbn!: string;
  @Column('integer') authorId!: number;
  @Column('varchar') genre!: Genre;
  @Column('double precision') price!: number;
  @Column('integer') stock!: number;
  @Column('text', { nullable: true }) summary!: string | null;
  /** What the shop paid. No schema declares it, so no client can read or set it. */
  @Column('double precision', { nullable: true }) cost!: number | null;
  /** Loaded only where a route asks for it. */
  @ManyToOne(() => Author) author!: Author;
}
