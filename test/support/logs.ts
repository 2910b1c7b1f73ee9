const lines = [];

const record =
  (level) =>
  (message, ...rest) =>
    lines.push({ level, text: [message, ...rest].join('\n') });

/** A Nest logger that keeps what is written. */
export const logger = Object.fromEntries(
  ['fatal', 'error', 'warn', 'log', 'debug', 'verbose'].map((level) => [level, record(level)]),
);

/** The texts logged at a level since the test began. */
export const logged = (level) => lines.filter((line) => line.level === level).map(({ text }) => text);

export const clearLogs = () => void lines.splice(0);
