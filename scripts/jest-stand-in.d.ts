// The kit adds its matcher to Jest's types, which compiles only if the module "expect" exists. This file stands in
// for it during the build, so that an install from git need not fetch Jest. `npm run typecheck` uses Jest itself.
export {};
