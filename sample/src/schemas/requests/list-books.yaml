properties:
  headers:
    properties:
      X-Request-Id:
        description: Comes back in `meta.requestId`.
        type: string
        pattern: ^[\w-]{1,64}$
  query:
    properties:
      q:
        description: A part of the title.
        type: string
        # PostgreSQL cannot hold this character.
        pattern: ^[^\u0000]*$
        maxLength: 200
      authorId:
        $ref: ../common.json#/$defs/id
      genres:
        type: array
        $style: comma
        items:
          $ref: ../common.json#/$defs/genre
      price:
        description: A range, sent as `price[min]=5&price[max]=10`.
        type: object
        properties:
          min: { type: number, minimum: 0 }
          max: { type: number, minimum: 0 }
        example: { min: 0, max: 100 }
      inStock: { type: boolean }
      sort: { type: string, enum: [id, title, price], default: id }
      page: { type: integer, minimum: 1, maximum: 10000, default: 1 }
      limit: { type: integer, minimum: 1, maximum: 100, default: 20 }
