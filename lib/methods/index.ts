export { ApiMethod, type MethodContext, type MethodDefinition, type MethodProvider } from './api-method.js';
export { ApiMethodsModule, type ApiMethodsOptions } from './api-methods.module.js';
