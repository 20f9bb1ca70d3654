import { ENGINES } from './daemon.js';

/** Runs a subtest on each engine. It restarts one daemon, which is cheaper than a first start of another. */
export function onEachEngine(t, daemon, name, body) {
  const runs = ENGINES.map(({ engine, skip }) =>
    t.test(`${name} (${engine})`, { skip }, async (t) => {
      if (daemon.settings.ENGINE !== engine) await daemon.restart({ ENGINE: engine });
      await body(t, engine);
    }),
  );
  return Promise.all(runs);
}
