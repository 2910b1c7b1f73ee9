export { EntityExistsFilter, EntityUniqueFilter } from './entity.filters.js';
export { MapEntity, type MapEntityOptions } from './map-entity.decorator.js';
