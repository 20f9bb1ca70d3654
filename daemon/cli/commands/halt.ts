import type { Command } from '../command.js';
import { powerCommand } from '../power.js';

export const command: Command = powerCommand('halt', 'Shut a host down and switch it off');
