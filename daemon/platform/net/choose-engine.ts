import { SetupError } from '../../common/errors.js';
import type { Engine } from './types.js';
import { loadUws } from './uws/binding.js';

async function nodeEngine(reason: string): Promise<Engine> {
  const { NodeServer } = await import('./node/engine.js');
  return { name: 'node', reason, createServer: (options) => new NodeServer(options) };
}

export async function chooseEngine(wanted: 'auto' | 'uws' | 'node'): Promise<Engine> {
  if (wanted === 'node') return nodeEngine('ENGINE=node asks for it');
  const loaded = loadUws();
  if ('failure' in loaded) {
    if (wanted === 'uws')
      throw new SetupError(`ENGINE=uws cannot run: ${loaded.failure}. Use ENGINE=auto or node.`);
    return nodeEngine(loaded.failure);
  }
  const { UwsServer } = await import('./uws/engine.js');
  return {
    name: 'uws',
    reason: `${loaded.origin} of uWebSockets.js loads here`,
    createServer: (options) => new UwsServer(loaded.uws, options),
  };
}
