// Where the kit's server spends its CPU time in each scenario, from V8's sampling profiler.
import { parseArgs } from 'node:util';
import { enter, WARM_UP } from './entrant.mjs';
import { ADAPTERS, printTable, startServer } from './harness.mjs';
import { SCENARIOS } from './scenarios.mjs';

const { values: flags } = parseArgs({
  options: {
    adapters: { type: 'string', default: ADAPTERS.join() },
    only: { type: 'string', default: 'small,query,order,classes,invalid,plain,error' },
    contender: { type: 'string', default: 'kit' },
    functions: { type: 'string', default: '0' },
    smoke: { type: 'boolean' },
  },
});

const KIT = new URL('../dist/', import.meta.url).href;
const CHECKS = 'Compiled checks';
/** A sample belongs to the innermost frame that one of these claims, so built-ins count for their caller. */
const GROUPS = {
  [CHECKS]: ({ url, functionName }) => url === '' && /^validate\d+$/.test(functionName),
  'Rest of the kit': ({ url }, inside) => url.startsWith(KIT) && inside !== CHECKS,
  Nest: ({ url }) => url.includes('/@nestjs/'),
  'Garbage collection': ({ functionName }) => functionName === '(garbage collector)',
  'Adapter, Node, handler': ({ url, functionName }, inside) =>
    functionName === '(root)' || (url !== '' && inside !== CHECKS),
};

function addUp({ nodes }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samples = [];
  (function visit({ callFrame, hitCount, children = [] }, inside) {
    const group = Object.keys(GROUPS).find((name) => GROUPS[name](callFrame, inside)) ?? inside;
    const name = `${callFrame.functionName} ${callFrame.url.split('/').at(-1)}`;
    if (callFrame.functionName !== '(idle)') samples.push({ group, name, hitCount });
    for (const id of children) visit(byId.get(id), group);
  })(nodes[0]);
  const total = samples.reduce((sum, { hitCount }) => sum + hitCount, 0);
  return (key) => {
    const percent = new Map();
    for (const sample of samples)
      percent.set(sample[key], (percent.get(sample[key]) ?? 0) + (100 * sample.hitCount) / total);
    return percent;
  };
}

const scenarios = SCENARIOS.filter(({ id }) => flags.only.split(',').includes(id));
for (const adapter of flags.adapters.split(',')) {
  const server = await startServer(adapter, flags.contender, { pinned: true });
  const rows = [];
  for (const scenario of scenarios) {
    const { warmUp, leave } = await enter(flags.contender, server, scenario);
    await warmUp(WARM_UP * 2);
    await server.ask('start profile');
    await warmUp(WARM_UP * 8);
    const percentBy = addUp(await server.ask('profile'));
    leave();
    const groups = percentBy('group');
    rows.push([scenario.title, ...Object.keys(GROUPS).map((name) => (groups.get(name) ?? 0).toFixed(1))]);
    const costliest = [...percentBy('name')].sort(([, a], [, b]) => b - a).slice(0, Number(flags.functions));
    if (costliest.length > 0)
      printTable(
        [scenario.title, '%'],
        costliest.map(([name, percent]) => [name, percent.toFixed(1)]),
      );
  }
  await server.stop();
  printTable([`${adapter}, % of samples`, ...Object.keys(GROUPS)], rows);
}
