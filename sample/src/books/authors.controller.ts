import { Controller, Get } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import { InjectRepository } from '@nestjs/typeorm';
import { Enveloped, MapResponse } from 'nestjs-api-kit';
import { Repository } from 'typeorm';
import type { AuthorList } from '../api.types.js';
import { Author } from './author.entity.js';

@Controller('authors')
@Enveloped()
export class AuthorsController {
  constructor(@InjectRepository(Author) private readonly authors: Repository<Author>) {}

  @Get()
  @ApiOperation({ summary: 'List the authors' })
  @MapResponse('author-list.json')
  list(): Promise<AuthorList> {
    return this.authors.find({ order: { id: 'ASC' } });
  }
}
