import { Controller, Delete, Get, HttpCode, NotFoundException, Post } from '@nestjs/common';
import { MapRequest, MapResponse, ValidatedRequest } from 'nestjs-api-kit';
import type { CreateNoteRequest, DeleteNoteRequest, GetNoteRequest, ListNotesRequest } from './api.types.js';

interface StoredNote {
  id: number;
  text: string;
  tags: string[];
  /** Not in the file, so no client gets it. */
  writtenAt: Date;
}

@Controller('notes')
export class NotesController {
  private readonly notes = new Map<number, StoredNote>();
  private lastId = 0;

  @Get()
  @MapResponse('openapi.yaml#listNotes')
  list(@MapRequest('openapi.yaml#listNotes') { query }: ValidatedRequest<ListNotesRequest>): StoredNote[] {
    const wanted = query.tags ?? [];
    return [...this.notes.values()]
      .filter(({ tags }) => wanted.every((tag) => tags.includes(tag)))
      .slice(0, query.limit);
  }

  @Post()
  @MapResponse('openapi.yaml#createNote')
  create(@MapRequest('openapi.yaml#createNote') { body }: ValidatedRequest<CreateNoteRequest>): StoredNote {
    const note = { ...body, id: ++this.lastId, writtenAt: new Date() };
    this.notes.set(note.id, note);
    return note;
  }

  @Get(':id')
  @MapResponse('openapi.yaml#getNote')
  show(@MapRequest('openapi.yaml#getNote') { params }: ValidatedRequest<GetNoteRequest>): StoredNote {
    return this.find(params.id);
  }

  @Delete(':id')
  @HttpCode(204)
  remove(@MapRequest('openapi.yaml#deleteNote') { params }: ValidatedRequest<DeleteNoteRequest>): void {
    this.notes.delete(this.find(params.id).id);
  }

  private find(id: number): StoredNote {
    const note = this.notes.get(id);
    if (!note) throw new NotFoundException(`There is no note ${id}.`);
    return note;
  }
}
