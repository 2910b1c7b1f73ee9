// scripts/build.mjs bundles this file with what it imports, so it imports nothing of the kit.
export { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
