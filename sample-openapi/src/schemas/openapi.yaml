openapi: 3.1.0
info:
  title: Notes
  version: 1.0.0
  description: A sample of nestjs-api-kit whose source is this file.
servers:
  - url: /api
paths:
  /notes:
    get:
      operationId: listNotes
      summary: List the notes
      parameters:
        - name: tags
          in: query
          description: Only notes that have all of these tags, as in `tags=home,urgent`.
          explode: false
          schema: { type: array, items: { $ref: '#/components/schemas/Tag' } }
        - name: limit
          in: query
          schema: { type: integer, minimum: 1, maximum: 100, default: 20 }
      responses:
        '200':
          description: The notes, oldest first.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Note' } }
        4XX: { $ref: '#/components/responses/Refusal' }
    post:
      operationId: createNote
      summary: Write a note
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Note' }
            example: { text: Water the fern, tags: [home] }
          application/x-www-form-urlencoded:
            schema: { $ref: '#/components/schemas/Note' }
            encoding:
              tags: { style: spaceDelimited, explode: false }
      responses:
        '201':
          description: The new note.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Note' }
        4XX: { $ref: '#/components/responses/Refusal' }
  /notes/{id}:
    parameters:
      - name: id
        in: path
        required: true
        schema: { type: integer, minimum: 1 }
    get:
      operationId: getNote
      summary: Read a note
      responses:
        '200':
          description: The note.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Note' }
        4XX: { $ref: '#/components/responses/Refusal' }
    delete:
      operationId: deleteNote
      summary: Remove a note
      responses:
        '204': { description: The note is gone. }
        4XX: { $ref: '#/components/responses/Refusal' }
components:
  schemas:
    Tag: { type: string, pattern: '^[a-z]{1,20}$' }
    Note:
      type: object
      required: [id, text]
      properties:
        id: { type: integer, readOnly: true }
        text: { type: string, minLength: 1, maxLength: 500 }
        tags: { type: array, maxItems: 10, items: { $ref: '#/components/schemas/Tag' }, default: [] }
    Problem:
      type: object
      required: [title, status]
      properties:
        title: { type: string }
        status: { type: integer }
        detail: { type: string }
  responses:
    Refusal:
      description: The request is wrong, or there is no such note.
      content:
        application/problem+json:
          schema: { $ref: '#/components/schemas/Problem' }
