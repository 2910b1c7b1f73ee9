// No validation, in a process that has loaded the kit and its peers: the cost of a larger heap alone.
import 'nestjs-api-kit';

export { controllers } from './none.mjs';
