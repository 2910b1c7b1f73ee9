import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Genre } from '../api.types.js';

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
}
