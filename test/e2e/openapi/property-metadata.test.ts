import { ApiProperty } from '@nestjs/swagger';
import { expect, it } from 'vitest';
import { declareObjectProperty } from '../../../lib/openapi/swagger-metadata.js';

it('declares a property as @ApiProperty({ type: Object }) does', () => {
  const metadataAfter = (declare) => {
    class Base {
      @ApiProperty() id!: string;
    }
    class Model extends Base {}
    declare(Model.prototype, 'address');
    return Object.fromEntries(
      [undefined, 'address'].flatMap((property) =>
        Reflect.getOwnMetadataKeys(Model.prototype, property).map((key) => [
          key,
          Reflect.getOwnMetadata(key, Model.prototype, property),
        ]),
      ),
    );
  };
  const theirs = metadataAfter(ApiProperty({ type: Object }));
  expect(Object.keys(theirs).length).toBeGreaterThan(1);
  expect(metadataAfter(declareObjectProperty)).toEqual(expect.objectContaining(theirs));
});
