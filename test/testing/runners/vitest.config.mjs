export default {
  test: {
    root: import.meta.dirname,
    include: ['*.vitest.mjs'],
    maxWorkers: 2,
    cache: false,
    server: { deps: { external: [/\/dist\//, /\.cjs$/] } },
  },
};
