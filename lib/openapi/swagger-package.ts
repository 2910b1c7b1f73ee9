// @nestjs/swagger takes longer to import than all of the kit. Wherever `require` can load it, the build puts a module
// in this one's place that loads it on the first call; see scripts/build.mjs.
import * as swagger from '@nestjs/swagger';

export const loadSwagger = (): typeof swagger => swagger;
