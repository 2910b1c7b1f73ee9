import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { ApiKitModule } from 'nestjs-api-kit';
import { NotesController } from './notes.controller.js';

@Module({
  imports: [
    ApiKitModule.forRoot({
      schemasPath: join(__dirname, 'schemas'),
      strict: true,
      openapi: { implements: 'openapi.yaml' },
      responses: { undeclared: 'drop' },
      // The file documents errors as problem details.
      errors: { format: 'problem' },
    }),
  ],
  controllers: [NotesController],
})
export class AppModule {}
